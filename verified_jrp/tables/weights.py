"""A table of the items' weights."""

from __future__ import annotations

from invariants.numbers import Rational
from verified_jrp.model.errors import InputError
from verified_jrp.tables.cells import read_names
from verified_jrp.tables.columns import Body
from verified_jrp.tables.damage import warn_of_names, warn_of_sum
from verified_jrp.tables.headings import ANY_WEIGHT, ITEM, PRICE, QUANTITY, TIME
from verified_jrp.tables.pairs import mapping, open_pairs, pair_among, require_readable, use_columns
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.sources import TableOptions, is_pandas
from verified_jrp.tables.units import Weights, conversion, is_weighable, positive, read_weights

_ITEM = ITEM._replace(flag="--weights-item-column")
_WEIGHT = ANY_WEIGHT._replace(flag="--weights-weight-column")


def read_weight_table(
    content: object,
    options: TableOptions,
    remarks: Remarks,
    names: tuple[str | None, str | None] = (None, None),
    tariff: Weights | None = None,
) -> dict[str, Rational]:
    """The weight of each item, in the tariff's unit. `names` are the user's two columns."""
    if is_pandas(content, "Series"):
        names = "2", "1"  # its index, and its values
    roles = _ITEM.given(names[0]), _WEIGHT.given(names[1])
    body, numbers = open_pairs(content, roles, options, remarks)
    codes = [i for i in body.headed(_ITEM) if body.kind(i) not in ("empty", "units")]
    masses = [i for i in body.headed(_WEIGHT) if is_weighable(body, i)]
    item, weight = pair_among(body, roles, [body.best(_ITEM, codes), body.best(_WEIGHT, masses)])
    if not roles[1].named:
        _doubt(body, weight, [i for i in body.distinct([weight, *masses])[1:] if i != item])
    use_columns(body, item, weight)
    items, weights = body.column(item), positive(read_weights(body, weight, numbers))
    remarks.notices.insert(0, f"columns used: item {items.title}, weight {weights.column.title}")
    read = read_names(items)
    require_readable(remarks, (items, read), (weights.column, weights.readings))
    warn_of_names(items, read.values, remarks)
    found = mapping(items, read, weights.column, weights.readings)
    warn_of_sum(weights.column, list(found), [value for _, value in found.values()], remarks)
    factor = conversion(weights, tariff, remarks)
    return {name: value * factor for name, (_, value) in found.items()}


def _doubt(body: Body, weight: int, rivals: list[int]) -> None:
    heading, title = body.header[weight], body.title(weight)
    if _WEIGHT.rank(heading) is None and any(
        role.rank(heading) is not None for role in (PRICE, QUANTITY, TIME)
    ):
        raise InputError(
            f"column {title} is not a weight; if it is, give {body.flags(_WEIGHT, [weight])}"
        )
    if rivals:
        body.warn_of_rivals(_WEIGHT, weight, rivals)
