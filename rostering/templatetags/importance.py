from django import template

from rostering.services.importance import describe

register = template.Library()
register.filter("importance", describe)
