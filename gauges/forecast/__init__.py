"""When a GO end will reach its wear limit. The method is explained in docs/forecast.md.

Each name is loaded when it is first asked for, since most of them need NumPy and SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    **dict.fromkeys(("Backtest", "backtest"), "backtesting"),
    **dict.fromkeys(("Forecast", "NoForecast", "Reason", "forecast", "forecast_all"), "dates"),
    **dict.fromkeys(("History", "Traits", "Visit"), "history"),
    "Fleet": "fleet",
    "fit_fleet": "fitting",
}

if TYPE_CHECKING:
    from gauges.forecast.backtesting import Backtest, backtest
    from gauges.forecast.dates import Forecast, NoForecast, Reason, forecast, forecast_all
    from gauges.forecast.fitting import fit_fleet
    from gauges.forecast.fleet import Fleet
    from gauges.forecast.history import History, Traits, Visit
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(f"{__name__}.{_HOMES[name]}"), name))


__all__ = [
    "Backtest",
    "Fleet",
    "Forecast",
    "History",
    "NoForecast",
    "Reason",
    "Traits",
    "Visit",
    "backtest",
    "fit_fleet",
    "forecast",
    "forecast_all",
]
