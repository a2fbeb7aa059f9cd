"""The one set of schemas behind JSON files, spreadsheets and events."""

from adapters.schemas.plan import PlanSchema, dump_plan, load_plan
from adapters.schemas.plant import PlantSchema, dump_plant, load_plant
from adapters.schemas.rows import dump_rows, load_keys, load_rows
from adapters.schemas.settings import SettingsSchema, dump_settings, load_settings
from adapters.schemas.tables import SCHEMAS

__all__ = [
    "SCHEMAS",
    "PlanSchema",
    "PlantSchema",
    "SettingsSchema",
    "dump_plan",
    "dump_plant",
    "dump_rows",
    "dump_settings",
    "load_keys",
    "load_plan",
    "load_plant",
    "load_rows",
    "load_settings",
]
