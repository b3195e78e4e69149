"""The rules schema. A contest is a TOML file that validates as `Rules`."""

from qsojudge_domain.rules.contest import Rules
from qsojudge_domain.rules.files import RulesError, bundled_ids, copy_rules, parse_rules, rules_source

__all__ = ["Rules", "RulesError", "bundled_ids", "copy_rules", "parse_rules", "rules_source"]
