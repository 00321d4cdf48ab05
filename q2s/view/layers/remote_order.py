"""The order of lists over an endpoint. It stands apart so that an embedded index loads none of an endpoint's code."""

from q2s.endpoint.evaluate import RemoteEvaluator
from q2s.view.layers.order import OrderingEvaluator


class RemoteOrderingEvaluator(OrderingEvaluator, RemoteEvaluator):
    """Finds and scores answers as the second does, and orders them as the first."""
