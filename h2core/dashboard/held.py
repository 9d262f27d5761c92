"""Controls that stand apart from the case: their values survive a change of page, and of case."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from h2core.dashboard.choices import bound


def memory() -> dict[str, Any]:
    values: dict[str, Any] = st.session_state.setdefault("_held", {})
    return values


def held(name: str, default: Any, valid: Callable[[Any], bool] = lambda _: True) -> dict[str, Any]:
    """The arguments that give a widget its value, and remember its changes under this name."""
    value = memory().get(name, default)
    return bound(f"held-{name}", value if valid(value) else default, lambda new: memory().update({name: new}))
