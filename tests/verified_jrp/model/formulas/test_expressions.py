"""What is accepted, in which arithmetic, and what is refused with which cause."""

import pickle
import subprocess
import sys

import pytest
import sympy

from invariants.numbers import Rational
from tests.formulas import CURVED_COSTS, CURVED_DELAYS, POLYNOMIAL_DELAYS
from verified_jrp import (
    Cost,
    Delay,
    InputError,
    Instance,
    LimitError,
    Request,
    bounds,
    load_instance,
    save_instance,
)


def values(delay):
    return [delay(Rational(k, 3)) for k in range(20)]


@pytest.mark.parametrize(
    "text, points, rate",
    [
        ("0.1t", [], "1/10"),
        ("max(0, t - 3)", [(3, 0)], 1),
        ("abs(t - 1) + t - 1", [(1, 0)], 2),
        ("Min(t, 1) + MAX(0, t - 2)", [(1, 1), (2, 1)], 1),
        ("Piecewise((t, t < 1), (1, (t >= 1) & (t <= 2)), (t - 1, True))", [(1, 1), (2, 1)], 1),
        ("Piecewise((1, 1 < t <= 2), (t, not t > 1 or False), (t - 1, True))", [(1, 1), (2, 1)], 1),
        ("t if t < 1 else 3t - 2", [(1, 1)], 3),
        ("(t - 3) Heaviside(t - 3)", [(3, 0)], 1),
        ("(t + 1)^2 - t^2 - 1", [], 2),
        ("sqrt(2) sqrt(8) t + ln(e) t", [], 5),
    ],
)
def test_a_piecewise_linear_delay_is_rational(text, points, rate):
    delay = Delay.expression(text)
    assert delay.shape.arithmetic == "rational"
    assert values(delay) == values(Delay.points(points, rate))


@pytest.mark.parametrize(
    "text, plain",
    [
        ("2t^2", "2*(t**2)"),
        ("t(t + 1)", "t*t + t"),
        ("1/2 t^2", "(t*t)/2"),
        ("2t^2 + -t^2", "t*t"),
        ("t^2^2 * 2^-1", "(t*t*t*t)/2"),
        ("pow(t, 2) - - t", "t*t + t"),
        ("1e-1t^2 + .5t", "t*t/10 + t/2"),
        ("9t - 2t/4 - 3(t - t/2) - -t", "8t"),
        ("2t¹² + t²(t + 1)", "2*t^12 + t^3 + t^2"),
        ("3\N{MIDDLE DOT}t \N{MINUS SIGN} 2\N{MULTIPLICATION SIGN}t/4", "2.5t"),
        ("t if 0 ≤ t ≤ 1 else √(4)t - 1", "max(t, 2t - 1)"),
        ("π t + arctan(t)", "pi*t + atan(t)"),
        ("t(1 + " * 40 + "0" + ")" * 40, "+".join(f"t^{k}" for k in range(1, 41))),
    ],
)
def test_precedence_and_shorthand(text, plain):
    assert values(Delay.expression(text)) == values(Delay.expression(plain))


def test_each_formula_gets_the_most_exact_arithmetic():
    assert {Delay.expression(text).shape.arithmetic for text in POLYNOMIAL_DELAYS} == {"algebraic"}
    assert {Delay.expression(text).shape.arithmetic for text in CURVED_DELAYS} == {"enclosure"}
    assert {Cost.expression(text).arithmetic for text in CURVED_COSTS} == {"enclosure"}
    assert Cost.expression("min(10+8*x, 60+x)").lines == ((10, 8), (60, 1))
    assert Cost.expression("Piecewise((0, x <= 0), (5 + x, True))").lines == ((5, 1),)
    assert Cost.expression(7).lines == ((7, 0),)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("tan(t)", "not continuous, at t near 1.5708.*divides by zero"),
        ("t/(2-t)", "not continuous, at t = 2: it divides by zero"),
        ("1-exp(-t)", "must be unbounded, but never exceeds 1$"),
        ("t/(1+t)", "must be unbounded, but never exceeds 1$"),
        ("min(t, 5)", "must be unbounded, but never exceeds 5$"),
        ("Piecewise((t, t < 1), (t + 1, True))", "continuous, but jumps from 1 to 2 at t = 1"),
        ("Piecewise((t, t < 2), (t - 1, True))", "continuous, but jumps from 2 to 1 at t = 2"),
        ("Piecewise((5, t == 1), (t, True))", "continuous, but jumps from 5 to 1 at t = 1"),
        ("t + 1e-200 Heaviside(t - 7)", r"continuous, but jumps .*by about 1e-200\) at t = 7"),
        ("Piecewise((exp(t) - 1, t < 1), (1.718281828t, True))", "continuous, but jumps"),
        ("t + sign(t - 1) + 1", "jumps from 1 to 3 at t = 1"),
        ("t + Heaviside(0t, 1)", "must be 0 at t = 0"),
        ("t + Heaviside(-(t - 2)^2, 1)", "jumps from 3 to 2 at t = 2"),
        ("min(t, oo)", "oo may only stand alone"),
        ("erf(t)", "never exceeds 1$"),
        ("exp(t)/(1 + exp(t)) - 1/2", "never exceeds 1/2$"),
        ("floor(t)", "floor jumps"),
        ("t^3 - 3t^2 + 2t", "non-decreasing, but decreases at t = 1"),
        ("(t - 9)^3 + 729 - 1e-40t", "non-decreasing, but decreases at t = 9"),
        ("t + 1.0001sin(t)", "non-decreasing, but decreases at t (=|near) "),
        ("t - t exp(-1e4(t - 50)^2)", "non-decreasing, but decreases at t (=|near) "),
        ("t - 1e-30t^1.5", "non-decreasing, but decreases at t near"),
        ("t + 1", "must be 0 at t = 0, but is 1"),
        ("t + 1e-900", "must be 0 at t = 0"),
        ("log(t)", "at t = 0: it takes the logarithm of zero"),
        ("sqrt(t - 1)", "at t = 0: it takes a root of a negative number"),
        ("t + 0*sqrt(3 - t)", "root of a negative number"),
        ("t*(t - 1)/(t - 1)", "at t = 1: it divides by zero"),
        ("Piecewise((t, t < 1))", "no case of the Piecewise applies"),
        ("Piecewise((t, exp(t) < 2), (t, True))", "could not establish where a condition holds"),
        ("t + (sin(t)^2 + cos(t)^2 - 1) t^3", "could not establish that the delay is"),
        ("t + y", "unknown symbol 'y'; the variable is t"),
        ("x^2", "unknown symbol 'x'"),
        ("print(1)", "unknown function 'print'"),
        ("t.real", "unexpected '.' at character 2"),
        ("math.exp(t) - 1", "without its module"),
        ("d(t) = t^2", "the right-hand side alone"),
        ("|t - 1| + t - 1", r"found '\|' at character 1; write abs"),
        ("t*^2", r"found '\^' at character 3"),
        ("t²3", "expected an operator, but found '3' at character 3"),
        ("t \x1b[2J", r"unexpected '\\x1b' at character 3"),
        ("2 3t", "expected an operator, but found '3' at character 3"),
        ("max(t)", "max cannot take 1 argument"),
        ("t < 1", "a condition stands where a number is needed"),
        ("", "found the end"),
    ],
)
def test_a_bad_delay_is_refused_with_its_cause(text, cause, capsys):
    with pytest.raises(InputError, match=cause):
        Delay.expression(text)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    "text, cause",
    [
        ("x^2", "concave, but curves upwards at x = 1"),
        ("sqrt(x) + 1e-9x^1.5", "concave, but curves upwards"),
        ("max(x, 5)", "concave, but its slope rises at x = 5"),
        ("Piecewise((sqrt(x), x < 1), (1 + (0.5 + 1e-90)(x - 1), True))", "its slope rises"),
        ("max(sqrt(x), x/2)", "could not establish that the cost is concave"),
        ("sqrt(x) - x/100", "non-decreasing, but decreases"),
        ("x - 1", "must not be negative, but is -1 at x = 0"),
        ("Piecewise((5, x < 2), (9, True))", "jumps from 5 to 9 at x = 2"),
        ("50Heaviside(x, 2) + x", "jumps from 100 to 50 at x = 0"),
        ("50Heaviside(x, -1) + x", "jumps from -50 to 50 at x = 0"),
        ("0x", "orders would be free"),
        ("sqrt(t)", "the variable is x"),
    ],
)
def test_a_bad_cost_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Cost.expression(text)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("9**9**9**9", "a constant is too large"),
        ("t exp(exp(exp(10)))", "a constant is too large"),
        ("0.5^1e900 t", "a constant is too large"),
        ("1e999999999t", "has over 1,000 digits"),
        ("t^65", "degree is above the limit of 64"),
        ("((t^8)^8)^8", "degree is above the limit of 64"),
        ("t^64 t", "degree is above the limit of 64"),
        ("(" * 41 + "t" + ")" * 41, "nested at most 40 deep"),
        ("-" * 3000 + "t", "nested at most 40 deep"),
        ("t+" * 2000 + "t", "at most 4,000 characters"),
        ("t/(sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7)+sqrt(11)+sqrt(13))", "constants are too complex"),
        pytest.param(
            "*".join(f"(t-{k})" for k in range(64)), "400,000 steps", marks=pytest.mark.slow
        ),
    ],
    ids=lambda text: text[:24],
)
def test_past_a_limit_the_limit_is_named(text, cause):
    with pytest.raises(LimitError, match=cause):
        Delay.expression(text)


def test_text_is_never_run(tmp_path):
    with pytest.raises(InputError):
        Delay.expression(f"open({str(tmp_path / 'made')!r}, 'w')")
    assert list(tmp_path.iterdir()) == []


def test_sympy_input_is_kept_as_text_that_reads_back():
    t, x = sympy.symbols("t x", positive=True)
    middle = (t > 1) & sympy.Ne(t, 2) & (t < 2)
    for formula, text in [
        (t**2 / 3 + 0.1 * t, "t^2/3 + t/10"),
        (sympy.Max(0, t - sympy.sqrt(2)) ** 2, "max(0, t - sqrt(2))^2"),
        (sympy.Abs(t - 1) + t - 1, "max(0, 2t - 2)"),
        (sympy.Piecewise((1, middle), (t, t <= 1), (t - 1, True)), "min(t, max(1, t - 1))"),
        (sympy.E * t ** sympy.Rational(3, 2), "e t^1.5"),
    ]:
        delay = Delay.expression(formula)
        again = Delay.expression(delay.shape.source)
        assert values(delay) == values(again) == values(Delay.expression(text))
    assert Cost.expression(10 * sympy.sqrt(x)) == Cost.expression("10*sqrt(x)")


@pytest.mark.parametrize(
    "formula, cause",
    [
        (sympy.Symbol("pi") * sympy.Symbol("t"), "unknown symbol 'pi'"),
        (sympy.Symbol("t") * sympy.Symbol("t", real=True), "two different symbols"),
        (sympy.gamma(sympy.Symbol("t")), "unknown function 'gamma'"),
        (sympy.I * sympy.Symbol("t"), "unknown symbol 'I'"),
        (sympy.Integer(10) ** 5000 * sympy.Symbol("t"), "too large"),
        (lambda t: t, "expected a formula"),
    ],
    ids=range(6),
)
def test_other_objects_are_refused(formula, cause):
    with pytest.raises(InputError, match=cause):
        Delay.expression(formula)


T, X, WAIT = sympy.symbols("t x wait")
BENT = sympy.Piecewise((T, T < 1), (2 * T - 1, True))


@pytest.mark.parametrize(
    "formula, same",
    [
        ((T - 3) * sympy.Heaviside(T - 3, 0), "max(0, t - 3)"),
        ((T - 3) * (1 + sympy.sign(T - 3)), "max(0, 2t - 6)"),
        (BENT.subs(T, sympy.Piecewise((T / 2, T < 4), (T - 2, True))), "max(t/2, t - 1, 2t - 5)"),
        (BENT.subs(T, BENT), "max(t, 4t - 3)"),
        (
            sympy.Piecewise((T, (-sympy.oo < T) & (T < 2)), (T * T / 2, sympy.oo > T)),
            "t max(1, t/2)",
        ),
        (sympy.Lambda(WAIT, WAIT**2), "t^2"),
        (sympy.Poly(X**2 + 3 * X), "t^2 + 3t"),
        (WAIT / 3, "t/3"),
        (sympy.Dummy("lambda") ** 3, "t^3"),
        (sympy.Symbol("pi") * 2, "2t"),
    ],
    ids=str,
)
def test_what_sympy_users_write_is_accepted_and_can_be_saved(formula, same, tmp_path):
    instance = Instance(Cost.levels([(1, 0)]), [Request("a", 0, Delay.expression(formula))])
    save_instance(instance, tmp_path / "saved.json")
    for each in (instance, load_instance(tmp_path / "saved.json")):
        assert values(each.requests[0].delay) == values(Delay.expression(same))


@pytest.mark.parametrize(
    "step", [sympy.Heaviside(X), sympy.Heaviside(X, 1), sympy.sign(X)], ids=str
)
def test_a_fixed_charge_may_be_a_step_at_zero(step):
    for formula in (50 * step + 2 * X, str(50 * step + 2 * X)):
        assert Cost.expression(formula).lines == ((50, 2),)


@pytest.mark.parametrize(
    "formula",
    [
        sympy.asinh(T),
        T * sympy.erf(T),
        T * sympy.exp(T) / (1 + sympy.exp(T)),
        pytest.param(sympy.sqrt(T) * sympy.exp(T) / (1 + sympy.exp(T)), marks=pytest.mark.slow),
        sympy.sqrt(T**2 + sympy.S.Half) - sympy.sqrt(sympy.S.Half),
    ],
    ids=str,
)
def test_curved_delays_from_sympy_and_as_text(formula):
    for delay in (Delay.expression(formula), Delay.expression(str(formula))):
        low, high = bounds(delay(3))
        assert abs(formula.subs(T, 3).evalf(60) - low) + high - low < 1e-50


def test_a_condition_may_compare_a_root_with_a_number():
    delay = Delay.expression(BENT.subs(T, sympy.Piecewise((sympy.sqrt(T), T < 4), (T / 2, True))))
    for wait, value in [("1/4", 0.5), (1, 1), ("9/4", 2), (4, 3), (10, 9)]:
        assert delay(wait).low <= value <= delay(wait).high
    assert Delay.expression("t if 1 - 2cbrt(t) > -3 and sqrt(t) > -1 else 2t - 8")(9) == 10


@pytest.mark.parametrize(
    "text", ["t - 1 + 1/min(exp(-t), 1/(1 + t))", "t (1 + 1e-30)^1e30"], ids=["sign", "power"]
)
def test_released_formulas_that_random_ones_miss(text):
    """One needs the sign of a minimum from its parts, and sympy would try to compute the other."""
    assert 2.718 < Delay.expression(text)(1).low < 2.719


def test_a_rounded_float_is_named_only_where_there_is_one():
    with pytest.raises(
        InputError, match=r"must be 0 at t = 0.*0\.707106781186548.*Rational, or text"
    ):
        Delay.expression(sympy.sqrt(T**2 + 0.5) - sympy.sqrt(0.5))
    with pytest.raises(InputError, match=r"but is 1/2$"):
        Delay.expression(T + 0.5)
    Delay.expression("sqrt(t**2 + 0.5) - sqrt(0.5)")


def test_an_unevaluated_object_is_judged_as_it_stands():
    with sympy.evaluate(False):
        hole, tower = T * (T - 1) / (T - 1), T * sympy.Pow(9, sympy.Pow(9, sympy.Pow(9, 9)))
    with pytest.raises(InputError, match="divides by zero"):
        Delay.expression(hole)
    with pytest.raises(LimitError, match="too large"):
        Delay.expression(tower)


def test_no_text_reaches_sympys_parser(monkeypatch):
    monkeypatch.setattr("sympy.parsing.sympy_parser.parse_expr", None)
    assert Delay.expression("t erf(t) + 17 sinh(t) if t < oo else 0")._repr_latex_()


def test_a_run_without_formulas_imports_no_sympy():
    code = "import sys, verified_jrp as v; v.run(v.Instance.tcp(3, [0, 1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "verified_jrp.runs.run" in loaded and "sympy" not in loaded


def test_requests_with_one_expression_share_one_shape():
    assert Delay.expression("t^1.5").scaled(3).shape is Delay.expression(" t^1.5").shape


@pytest.mark.parametrize("text", ["min(t^2, 2 + t/9)", "t log(1 + t)"])
def test_a_delay_can_be_sent_to_another_process(text):
    delay = Delay.expression(text)
    copy = pickle.loads(pickle.dumps(delay))
    assert copy.shape.locate(Rational(7)) == delay.shape.locate(Rational(7))
    assert values(copy) == values(delay)
