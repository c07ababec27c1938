"""The error and the warning that the solver raises."""


class InputError(ValueError):
    """The input cannot be used. The message says what is wrong, where, and what to do.

    Parameters
    ----------
    *args
        The message.

    Examples
    --------
    >>> from solver import solve
    >>> try:
    ...     solve([1, 2], polish="yes")
    ... except InputError as error:
    ...     print(error)
    polish must be True or False, not 'yes'.
    """


class ConvergenceWarning(RuntimeWarning):
    """Some eigenvalues are not known to the accuracy that the run aimed for.

    Parameters
    ----------
    *args
        The message.

    Examples
    --------
    >>> from solver import solve
    >>> solve([-6, 11, -6, 1], max_iterations=0).converged  # and a ConvergenceWarning
    array([False, False, False])
    """
