"""The JSON routes. Their paths, parameters and fields are public: see docs/routes.md."""

from ui.api.routes import ROUTES, refusal

__all__ = ["ROUTES", "refusal"]
