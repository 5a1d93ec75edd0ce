"""All that one visitor has loaded, chosen and drafted. Only this package uses st.session_state.

The value is a `Project`. `operations` and `drafts` are its changes, which `history` applies and
undoes. `store` keeps it for each browser. None of those draws anything, so they need no browser.
`tab` joins them to the running page, and `controls` ties widgets to them.
"""

from .links import Choices
from .tab import News, Tab, current

__all__ = ["Choices", "News", "Tab", "current"]
