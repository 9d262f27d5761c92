"""Start a study of your own region, edit any case's tables, or bring and take files."""

import streamlit as st

from h2core.dashboard import shell
from h2core.dashboard.held import held
from h2core.dashboard.panels import editor, start, transfer
from h2core.service.access import read_only

TASKS = {"Start a study": start.draw, "Edit tables": editor.draw, "Upload and download": transfer.draw}

with shell.page("Data", shows_design=False) as live:
    if read_only():
        st.info("This dashboard is read-only, so cases cannot be made or changed here. Every lever still works.")
    else:
        task = st.segmented_control(
            "What to do",
            list(TASKS),
            required=True,
            label_visibility="collapsed",
            **held("data data", "Start a study"),
        )
        TASKS[task](live)
