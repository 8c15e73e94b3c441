"""Seeded random formulas, many of them valid, and what a release answers to each.

With the release's source on the path, this stores its answers:

    python tests/random_formulas.py 200 > tests/stored/formulas-1.0.json
"""

import json
import random
import sys

from invariants.numbers import Rational, nearby
from verified_jrp import Cost, Delay, InputError, Request
from verified_jrp.model.instance import as_demand

CONSTANTS = "1 2 3 0.5 (1/3) 7 0.7 1.5 10 sqrt(2) pi e log(2) 2^0.3 cbrt(3) 1e-3 sqrt(6)"
LEAVES = "v;v;v;v;C*v;v/C;v^C;max(0, v - C);min(v, C);v^2;sqrt(v);C;(v - C)"
RISING = """sqrt(A);log(1 + A);log1p(A);log2(1 + A);log(1 + A, 3);expm1(A);(exp(A) - 1);(2^A - 1)
    ;atan(A);sinh(A);(cosh(A) - 1);tanh(A);cbrt(A);A^C;A^2;A^3;C*A;(A/C);(1 - exp(-A));abs(A)
    ;(A/(C + A));(A/sqrt(1 + A));(A + sin(A));(A - log(1 + A));(sqrt(1 + A^2) - 1);(A - atan(A))
    ;((C + A)^0.7 - C^0.7);(log(C + A) - log(C));(A^2/(1 + A));(A/(1 + exp(-A)));(A - tanh(A))
    ;(A + B);(A + B);(A + B);(A + C*B);C*(A + B);(A*B);(A*B);min(A, B);max(A, B);min(A, C)
    ;max(0, A - C);(A*exp(B));(A*(C + B));(v - C)*Heaviside(v - C)*A;((1 + A)^(1 + B) - 1)
    ;Piecewise((A, v < C), (A + (v - C)*B, True));(A if v < 1 else A + B*log(v))
    ;Piecewise((A, v^2 <= C), (A*v/sqrt(C), True));(A if v < C else @ + (v - C)/9)"""
WILD = "(A - B);(A/(1 + B));(A/B);sin(A);cos(A);tan(A);log(A);exp(A);(C + A);(A - A);(-A);A^B"


def formula(chance, depth):
    """Text in v. Within one shape each letter stands for one thing, and @ is A at v = C."""
    shapes = LEAVES if depth == 0 else WILD if chance.random() < 0.1 else RISING
    text = chance.choice(shapes.split(";")).strip()
    parts = {"C": chance.choice(CONSTANTS.split())}
    parts["C"] = f"({parts['C']})" if "^" in parts["C"] else parts["C"]
    for name in "AB" if depth else "":
        part = formula(chance, chance.randrange(depth))
        parts[name] = part if part == "v" else f"({part})"
    parts["@"] = parts.get("A", "").replace("Heaviside", "H").replace("v", parts["C"])
    parts["@"] = parts["@"].replace("H", "Heaviside")
    return "".join(parts.get(letter, letter) for letter in text)


def formulas(count, first=0):
    """Each formula as a delay in t and as a cost in x."""
    for seed in range(first, first + count):
        chance = random.Random(seed)
        text = formula(chance, chance.choice([1, 2, 2, 3, 3, 4])).replace("Heaviside", "H")
        for variable in "tx":
            yield variable, text.replace("v", variable).replace("H", "Heaviside")


def answer(variable, text):
    """None for a refusal, or else the arithmetic and whatever is exact."""
    try:
        if variable == "x":
            cost = Cost.expression(text)
            return [cost.arithmetic, *(str(number) for line in cost.lines for number in line)]
        delay = Delay.expression(text)
    except InputError:
        return None
    if delay.shape.arithmetic == "enclosure":
        return ["enclosure"]
    values = (as_demand(Request("item", 0, delay)).delay(Rational(k, 3)) for k in (1, 7, 50))
    return [delay.shape.arithmetic, *(str(nearby(value)) for value in values)]


if __name__ == "__main__":
    rows = ([*pair, answer(*pair)] for pair in formulas(*map(int, sys.argv[1:])))
    print("[\n" + ",\n".join(json.dumps(row) for row in rows if row[2]) + "\n]")
