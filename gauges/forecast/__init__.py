"""When a GO member will reach its wear limit. The method is explained in docs/forecast.md."""

from gauges.forecast.backtesting import Backtest, backtest
from gauges.forecast.dates import Forecast, NoForecast, Reason, forecast
from gauges.forecast.fitting import fit_fleet
from gauges.forecast.fleet import Fleet
from gauges.forecast.history import History, Traits, Visit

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
