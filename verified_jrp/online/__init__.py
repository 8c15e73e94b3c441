"""The interface of an online policy, and sums of delays. The policies are in the folders below."""
