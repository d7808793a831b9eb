"""The two tables of useful lives. The date of commissioning chooses between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from rulebook.law.texts import DEPRECIATION, DEPRECIATION_2014, Source
from rulebook.text import gettext_noop as N_

LAND = "land"
OWN_LIFE_BEFORE = date(2014, 1, 1)
"""Older assets keep the useful life that the utility gave them (Resolution 14 (2019), Annex 1, Art. 8(2))."""


@dataclass(frozen=True)
class AssetClass:
    code: str
    label: str
    life: int | None
    """In years. Land has none."""


@dataclass(frozen=True, eq=False)
class LifeTable:
    source: Source
    commissioned_from: date
    intangible: str
    classes: dict[str, AssetClass]


def _classes(rows: Iterable[tuple[str, str, int]]) -> dict[str, AssetClass]:
    return {row[0]: AssetClass(*row) for row in (*rows, (LAND, N_("Land"), None))}


_CLASSES_2019 = _classes(
    [
        ("1", N_("Bridges other than wooden"), 100),
        ("2", N_("Wooden bridges and bridges on wooden abutments"), 20),
        ("3", N_("Overpasses and elevated roads"), 40),
        ("4", N_("Cement-concrete roads"), 50),
        ("5", N_("Asphalt-concrete roads"), 30),
        ("6", N_("Crushed rock and gravel roads"), 20),
        ("7", N_("Retaining and protective structures"), 60),
        ("8", N_("Hydropower and pumped storage buildings"), 55),
        ("9", N_("Administrative buildings"), 65),
        ("10", N_("Residential buildings of a station"), 100),
        ("11", N_("Substation buildings"), 60),
        ("12", N_("Warehouses and simple structures"), 20),
        ("13", N_("Parking areas"), 25),
        ("14", N_("Metal or panel containers"), 20),
        ("15", N_("Furniture and movable equipment"), 10),
        ("16", N_("IT and office equipment"), 5),
        ("17", N_("Tools and devices"), 5),
        ("18", N_("Telephones and radio equipment"), 5),
        ("19", N_("Light vehicles"), 8),
        ("20", N_("Heavy vehicles and special equipment"), 12),
        ("21", N_("Bridge cranes"), 25),
        ("22", N_("Intangible assets"), 5),
        ("23", N_("Concrete dams"), 100),
        ("24", N_("Reservoirs of embankment dams"), 75),
        ("25", N_("Diversion channels and plant pools"), 100),
        ("26", N_("Spillways, intakes, aqueducts and fish passes"), 50),
        ("27", N_("Penstocks, balancing reservoirs and pressure tanks"), 100),
        ("28", N_("Concrete and embankment protection structures"), 30),
        ("29", N_("Unlined earth levees"), 100),
        ("30", N_("Hydraulic structures on channels"), 40),
        ("31", N_("River-regulating structures"), 10),
        ("32", N_("Front locks of pipelines and turbines"), 30),
        ("33", N_("Hydraulic turbines with generators and ancillaries"), 30),
        ("34", N_("Hydraulic turbines"), 30),
        ("35", N_("Generators"), 25),
        ("36", N_("Speed, voltage and excitation regulators"), 25),
        ("37", N_("Steam turbines with generators and ancillaries"), 25),
        ("38", N_("Gas turbines, peak and half-peak"), 25),
        ("39", N_("Gas turbines, base load"), 30),
        ("40", N_("Boilers with ancillaries"), 25),
        ("41", N_("Ancillary thermomechanical equipment"), 25),
        ("42", N_("Water treatment pumps and valves in aggressive media"), 20),
        ("43", N_("Cooling towers"), 30),
        ("44", N_("Diesel generators"), 20),
        ("45", N_("Compressors"), 13),
        ("46", N_("Gas pipelines"), 40),
        ("47", N_("Overhead lines 500 kV"), 45),
        ("48", N_("Overhead lines 400 kV"), 45),
        ("49", N_("Overhead lines 330 kV"), 45),
        ("50", N_("Overhead lines 220 kV"), 45),
        ("51", N_("Overhead lines 110 kV"), 45),
        ("52", N_("Cable lines 110 kV"), 40),
        ("53", N_("Overhead lines 35 kV"), 35),
        ("54", N_("Cable lines 35 kV"), 30),
        ("55", N_("Overhead lines 6/10 kV"), 30),
        ("56", N_("Cable lines 6/10 kV"), 30),
        ("57", N_("Overhead lines 220/380 V"), 30),
        ("58", N_("Cable lines 220/380 V"), 30),
        ("59", N_("Underground communication cables"), 35),
        ("60", N_("Overhead communication cables"), 30),
        ("61", N_("Power transformers"), 30),
        ("62", N_("Breakers"), 30),
        ("63", N_("Disconnecter switches"), 30),
        ("64", N_("Distribution equipment (bus bar)"), 40),
        ("65", N_("Lightning protection systems"), 25),
        ("66", N_("Overvoltage protection equipment"), 25),
        ("67", N_("Measuring transformers"), 25),
        ("68", N_("Cable ducts and tunnels"), 45),
        ("69", N_("Metal structures"), 45),
        ("70", N_("Communication, telemetry and remote control equipment"), 20),
        ("71", N_("Relay protection equipment"), 20),
        ("72", N_("Control and signal cables"), 25),
        ("73", N_("Converters"), 15),
        ("74", N_("Reactors"), 15),
        ("75", N_("High-frequency filters"), 20),
        ("76", N_("Synchronous compensators"), 25),
        ("77", N_("Condensers"), 10),
        ("78", N_("Grounding equipment"), 20),
        ("79", N_("Meters for automated metering systems"), 20),
        ("80", N_("Meters without load profile"), 10),
        ("81", N_("Lighting and connecting equipment"), 30),
        ("82", N_("Electric motors up to 100 kW"), 10),
        ("83", N_("Electric motors above 100 kW"), 12),
        ("84", N_("Stationary acid batteries"), 15),
        ("85", N_("Stationary alkaline batteries"), 8),
        ("86", N_("Portable acid batteries"), 3),
    ]
)
_CLASSES_2014 = _classes(
    [
        ("1", N_("Transport facilities"), 30),
        ("2", N_("Operational buildings"), 55),
        ("3", N_("Administrative buildings"), 65),
        ("4", N_("Substation buildings"), 45),
        ("5", N_("Warehouses"), 20),
        ("6", N_("Furniture and movable equipment"), 10),
        ("7", N_("IT and office equipment"), 5),
        ("8", N_("Instruments and equipment"), 10),
        ("9", N_("Light vehicles"), 8),
        ("10", N_("Heavy vehicles and special equipment"), 12),
        ("11", N_("Intangible assets"), 5),
        ("12.1", N_("Condensing power plants"), 25),
        ("12.1.1", N_("Thermotechnical part of condensing plants"), 25),
        ("12.2", N_("Gas turbines"), 30),
        ("12.3", N_("Fuel preparation"), 25),
        ("12.4", N_("Environmental equipment"), 15),
        ("12.5", N_("Chimneys, cooling towers and fuel stores"), 45),
        ("13.1", N_("Hydropower storage structures"), 60),
        ("13.2", N_("Dams, headworks and diversions"), 45),
        ("13.3", N_("Other hydropower equipment"), 30),
        ("14", N_("Wind power plants"), 25),
        ("15", N_("Solar power plants"), 25),
        ("16", N_("Power units"), 25),
        ("17", N_("Protection, metering and control of power plants"), 25),
        ("18", N_("Transformers and switchgear of power plants"), 45),
        ("19", N_("Other electrical equipment of power plants"), 25),
        ("20.1", N_("Overhead lines 110-500 kV"), 45),
        ("20.2", N_("Transformers and switchgear 110-500 kV"), 40),
        ("20.3", N_("Protection, metering and control 110-500 kV"), 25),
        ("20.4", N_("Other equipment 110-500 kV"), 25),
        ("21.1", N_("Overhead lines 3.3-35 kV"), 35),
        ("21.2", N_("Underground lines 3.3-35 kV"), 40),
        ("21.3", N_("Transformers and switchgear 3.3-35 kV"), 35),
        ("21.4", N_("Protection, metering and control 3.3-35 kV"), 25),
        ("22.1", N_("Overhead lines up to 1 kV"), 35),
        ("22.2", N_("Underground lines up to 1 kV"), 40),
        ("22.3", N_("Protection, metering and control up to 1 kV"), 35),
        ("23", N_("Meters"), 20),
        ("24", N_("Converters, HVDC and compensators"), 25),
        ("25", N_("Telephone lines"), 35),
        ("26", N_("Cranes, lifts, outdoor lighting and other ancillaries"), 30),
    ]
)
TABLE_2019 = LifeTable(DEPRECIATION("1"), date(2018, 1, 1), "22", _CLASSES_2019)
TABLE_2014 = LifeTable(DEPRECIATION_2014("1"), date.min, "11", _CLASSES_2014)


def table_for(commissioned: date) -> LifeTable:
    return TABLE_2019 if commissioned >= TABLE_2019.commissioned_from else TABLE_2014
