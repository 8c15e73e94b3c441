"""Fuzz campaigns.

A campaign is a sequence of instances that its seed fixes, cut into shards. A `shard` comes from
Hypothesis (`drawing`) or from the `corpus` of earlier shards (`breeding`). `loop` hands shards to a
pool, local or Dask. Either way `worker_processes` has each run in a `worker` that may hang or die.
Their `results` add up to the same in any order, and the `folder` keeps them.
"""
