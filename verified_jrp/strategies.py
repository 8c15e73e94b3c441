"""Hypothesis strategies for valid inputs, aimed at ties and at putting every lemma at stake."""

from verified_jrp.fuzz.adversary import Adversary
from verified_jrp.fuzz.strategies import costs, delays, instances, levels, weights

__all__ = ["Adversary", "costs", "delays", "instances", "levels", "weights"]
