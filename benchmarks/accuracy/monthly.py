"""Measure the monthly screen on simulated and real wells that are summed into months."""

from benchmarks.report import print_table
from tests.support import monthly
from tests.support.environment import CHECK_DATA

EACH = 50


def shares(name: str, months) -> list[object]:
    """Return a table row of how many months there are, and the shares that each rule lists."""
    return [name, len(months), *(f"{months[rule].mean():.1%}" for rule in monthly.RULES)]


def main() -> None:
    header = ["Number", "Listed", "Under six months' mean", "Under last year"]
    wells = monthly.simulated(EACH)
    rows = [shares(name, own) for (_, name), own in wells.groupby([~wells["loads"], "family"])]
    rows.append(shares("All that load", wells[wells["loads"]]))
    print_table("Simulated wells, in their last month", ["Family", *header], rows)

    steady = monthly.shale(CHECK_DATA).query("steady")
    groups = {"All": steady, "Not unknown": steady[steady["diagnosis"] != "unknown"]}
    rows = [shares(name, own) for name, own in groups.items()]
    print_table("Shale wells' steady months", ["Months", *header], rows)

    for with_hours in (False, True):
        months = monthly.sulige(CHECK_DATA, with_hours)
        groups = {
            "Dry or lifting": ["dry", "lifting"],
            "Moderate or severe": ["moderate", "severe"],
        }
        rows = [shares(name, months[months["Label"].isin(each)]) for name, each in groups.items()]
        given = "gas and hours on" if with_hours else "gas alone"
        print_table(f"Sulige wells' months, from {given}", ["Labelled", *header], rows)


if __name__ == "__main__":
    main()
