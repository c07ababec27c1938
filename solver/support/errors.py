"""The error and the warning that the solver raises."""


class InputError(ValueError):
    """The input cannot be used. The message says what is wrong, where, and what to do."""


class ConvergenceWarning(RuntimeWarning):
    """Some eigenvalues are not known to the accuracy that the run aimed for."""
