"""What the rows of cleaning and each unit's last product mean, and all that can be wrong."""

from collections import Counter
from collections.abc import Collection

from batchsched.support.errors import closest, warn
from batchsched_planner.files.rows.cleaning_gaps import (
    check_every_product_is_covered,
    settle_cells_without_a_time,
    yes_may_mean_cleaning,
)
from batchsched_planner.files.rows.cleaning_rows import ANY, for_this_plant, says_clean
from batchsched_planner.files.rows.row_checks import RowChecker, Values, names_in


class CleaningChecker(RowChecker):
    """The part of a plant's checker that reads the cleaning times."""

    def cleaning(
        self, units: list[Values], recipes: list[Values], settings: Values
    ) -> list[Values]:
        table = whole_table = self.tables["cleaning"]
        unlisted = settings["unlisted_cleaning"] if self._is_set("unlisted_cleaning") else None
        products = names_in(recipes, "product")
        for unit in units:
            if says_clean(unit["last_product"], products, table):
                unit["last_product"] = None
        to_names = products | names_in(recipes, "family") | {ANY: None}
        # A unit may last have held something that is no longer made.
        from_names = to_names | names_in(units, "last_product")
        if table.usable and self.tables["recipes"].usable:
            table = for_this_plant(table, recipes, from_names, to_names, self.problems)
        if table.grid_names is not None:
            in_doubt = yes_may_mean_cleaning(whole_table)
            table = settle_cells_without_a_time(table, products, unlisted, in_doubt, self.problems)
        entries = self._read_rows("cleaning", table)
        for entry in entries:
            self._check_reference(entry, "from", "recipes", from_names)
            self._check_reference(entry, "to", "recipes", to_names)
            self._check_unit_or_all(entry)
            before, after = entry["from"], entry["to"]
            what = f'cleaning from "{before}" to "{after}"'
            self._check_unique(entry, what, "cleaning", before, after, entry["unit"] or "")
        entries = self._for_each_like_unit(entries)
        mentioned = names_in(entries, "from") | names_in(entries, "to")
        from_any = any(entry["from"] == ANY for entry in entries)
        for unit in units:
            # Cleaning from "*" covers an unknown last product, unless it looks like a misspelling.
            if not from_any or closest(unit["last_product"] or "", products, 0.8):
                self._check_reference(unit, "last_product", "recipes", products | mentioned)
        self._check_families(recipes, mentioned)
        # A name at fault would show as a gap too.
        if whole_table.rows and unlisted is None and not self.problems.found:
            check_every_product_is_covered(entries, units, recipes, table.place, self.problems)
        return entries

    def _check_families(self, recipes: list[Values], mentioned: Collection[str]) -> None:
        """Only the families that the cleaning table mentions matter."""
        products = names_in(recipes, "product")
        memberships = {
            (recipe["product"], recipe["family"]): recipe["row"].place
            for recipe in recipes
            if recipe["family"] in mentioned
        }
        family_count = Counter(product for product, _ in memberships)
        for (product, family), place in memberships.items():
            if family_count[product] > 1:
                self.problems.add(place, f'"{product}" is in more than one family. Keep one.')
            elif family in products and family != product:
                warn(f'{place}: in cleaning, "{family}" is the product, not the family.')
