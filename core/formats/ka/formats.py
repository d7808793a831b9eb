"""Django's own Georgian has a decimal point and a 12-hour clock, and reads 03/04/2024 with the month first."""

DECIMAL_SEPARATOR = ","
THOUSAND_SEPARATOR = "\u00a0"
DATE_FORMAT = "j F, Y"
DATETIME_FORMAT = "j F, Y, H:i"
TIME_FORMAT = "H:i"
SHORT_DATE_FORMAT = "d.m.Y"
SHORT_DATETIME_FORMAT = "d.m.Y H:i"
DATE_INPUT_FORMATS = ["%Y-%m-%d", "%d.%m.%Y"]
DATETIME_INPUT_FORMATS = ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M"]
