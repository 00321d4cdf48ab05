"""The stages of a build on Spark, one a module. `q2s.spark.pipeline` runs them in order."""
