"""The bucket rule with one wrong constant. The checks of its own guarantee kill each of them."""

from __future__ import annotations

from invariants.numbers import Rational
from verified_jrp.online.peers.bucket import Bucket


class LargeBuckets(Bucket):
    """A bucket fires at 9/8 of sigma_l - sigma_(l-1), and not at 8/9."""

    def _capacity(self, level: int) -> Rational:
        return super()._capacity(level) * Rational(9, 8) ** 2


class CapacityOfSigma(Bucket):
    """A bucket fires at (8/9) sigma_l, whatever the buckets below it hold."""

    def _capacity(self, level: int) -> Rational:
        return Rational(8, 9) * self.levels[level - 1].sigma


class SmallBuckets(Bucket):
    """A bucket fires at 1/9 of sigma_l - sigma_(l-1), and not at 8/9."""

    def _capacity(self, level: int) -> Rational:
        return super()._capacity(level) / 8


class LateRipening(Bucket):
    """A lot is ripe at the height delta_l, and not at delta_l / 3."""

    def _ripe_height(self, level: int) -> Rational:
        return self.levels[level - 1].delta


class EarlyRipening(Bucket):
    """A lot is ripe at the height delta_l / 30, and not at delta_l / 3."""

    def _ripe_height(self, level: int) -> Rational:
        return self.levels[level - 1].delta / 30


BUCKET_MUTANTS: dict[str, type[Bucket]] = {
    "bucket-large-buckets": LargeBuckets,
    "bucket-capacity-of-sigma": CapacityOfSigma,
    "bucket-small-buckets": SmallBuckets,
    "bucket-late-ripening": LateRipening,
    "bucket-early-ripening": EarlyRipening,
}
