"""The pages of any Study: a draft, a frozen submission or a calculator. Nothing here writes."""

from forms_engine.pages.form import form_context
from forms_engine.pages.overview import overview_context
from forms_engine.pages.trace import trace_response
from forms_engine.pages.viewing import Viewing

__all__ = ["Viewing", "form_context", "overview_context", "trace_response"]
