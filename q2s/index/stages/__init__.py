"""The stages of a build that read the written postings a share at a time, on threads or as Spark's tasks."""
