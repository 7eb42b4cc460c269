"""When a GO member will reach its wear limit. The method is explained in docs/forecast.md."""

from .backtesting import Backtest, backtest
from .dates import Forecast, NoForecast, Reason, forecast
from .fitting import fit_fleet
from .fleet import Fleet
from .history import History, Traits, Visit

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
]
