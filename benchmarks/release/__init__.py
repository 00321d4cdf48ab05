"""This checkout against an earlier release, each in processes of its own and on its own indexes."""
