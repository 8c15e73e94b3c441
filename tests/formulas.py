"""Formulas that people write, each beside the same function in mpmath."""

from mpmath import asinh, atan, cosh, erf, exp, log, mpf, pi, sin, sqrt, tanh

CURVED_DELAYS = {
    "t**1.5": lambda t: t * sqrt(t),
    "sqrt(t)": sqrt,
    "log(1+t)": lambda t: log(1 + t),
    "t*log(1+t)": lambda t: t * log(1 + t),
    "exp(t/5)-1": lambda t: exp(t / 5) - 1,
    "2**t-1": lambda t: 2**t - 1,
    "t**2/(1+t)": lambda t: t * t / (1 + t),
    "t+sqrt(t)": lambda t: t + sqrt(t),
    "t**1.11": lambda t: t ** mpf("1.11"),
    "t^pi": lambda t: t**pi,
    "t - ln(1+t)": lambda t: t - log(1 + t),
    "exp(t) - 1 - t": lambda t: exp(t) - 1 - t,
    "sqrt(1 + t^2) - 1": lambda t: sqrt(1 + t * t) - 1,
    "t/sqrt(1+t)": lambda t: t / sqrt(1 + t),
    "t + sin(t)": lambda t: t + sin(t),
    "cosh(t) - 1": lambda t: cosh(t) - 1,
    "t tanh(t) + atan(t)": lambda t: t * tanh(t) + atan(t),
    "max(0, t - 3)^1.5": lambda t: max(0, t - 3) ** mpf(1.5),
    "max(0, sqrt(t) - 2)^2": lambda t: max(0, sqrt(t) - 2) ** 2,
    "min(exp(t) - 1, 3t)": lambda t: min(exp(t) - 1, 3 * t),
    "min(sqrt(t), 1) + max(0, t - 2)": lambda t: min(sqrt(t), 1) + max(0, t - 2),
    "Piecewise((exp(t) - 1, t < 1), (E*t - 1, True))": lambda t: exp(min(t, 1)) * max(t, 1) - 1,
    "log2(1 + t) if t < 3 else t - 1": lambda t: log(1 + t, 2) if t < 3 else t - 1,
    "asinh(t) + t erf(t)": lambda t: asinh(t) + t * erf(t),
}

POLYNOMIAL_DELAYS = {
    "t**2": lambda t: t * t,
    "sqrt(2)*t": lambda t: sqrt(2) * t,
    "max(0,t-3)**2": lambda t: max(0, t - 3) ** 2,
    "t*max(t, 2)": lambda t: t * max(t, 2),
    "t^5 + t": lambda t: t**5 + t,
    "t^3 - 3t^2 + 3t": lambda t: (t - 1) ** 3 + 1,
    "min(t^2, 2 + t/9)": lambda t: min(t * t, 2 + t / 9),
    "(t - sqrt(2))^3 + 2sqrt(2)": lambda t: (t - sqrt(2)) ** 3 + 2 * sqrt(2),
}

CURVED_COSTS = {
    "10*sqrt(x)": lambda x: 10 * sqrt(x),
    "5+x**0.7": lambda x: 5 + x ** mpf("0.7"),
    "log(1+x)": lambda x: log(1 + x),
    "20*x/(1+x)": lambda x: 20 * x / (1 + x),
    "100(1 - exp(-x/10))": lambda x: 100 * (1 - exp(-x / 10)),
    "min(x, 3sqrt(x), 20)": lambda x: min(x, 3 * sqrt(x), 20),
    "1 + sqrt(2)x": lambda x: 1 + sqrt(2) * x,
    "x/sqrt(1+x)": lambda x: x / sqrt(1 + x),
    "Piecewise((x, x < 1), (2sqrt(x) - 1, True))": lambda x: x if x < 1 else 2 * sqrt(x) - 1,
    "Piecewise((4x - x^2, x < 2), (4, True))": lambda x: 4 - (2 - min(x, 2)) ** 2,
}


def precise(number):
    """A rational at mpmath's working precision."""
    return mpf(int(number.numerator)) / int(number.denominator)
