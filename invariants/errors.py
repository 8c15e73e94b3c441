"""The error of a user's claim. It stands alone so that catching it imports no checker."""


class ClaimError(Exception):
    """A user's claim is malformed or raised. The message has the traceback. It is no verdict."""
