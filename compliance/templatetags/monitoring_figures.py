from django import template

from measures.numbers import show

register = template.Library()


@register.filter
def figure(number: float, digits: int = 4) -> str:
    """To so many significant digits. Pounds stay written out, as an inventory's form wants them."""
    return f"{float(f'{number:.{digits}g}'):,.0f}" if number >= 10**digits else show(number, digits)
