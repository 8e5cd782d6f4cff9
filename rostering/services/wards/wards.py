"""Changing and deleting a ward."""

import logging

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import Roster, Run, User, Ward
from rostering.services.common import access
from rostering.services.wards import sharing
from rostering.services.wards.deleting import Effect
from rostering.services.wards.ward_parts import changing, check_text, store

logger = logging.getLogger(__name__)


def save_ward(ward: Ward, user: User | None) -> Ward:
    check_text(ward, names=["name"])
    with changing(ward):
        linked = Ward.objects.filter(hospital=ward.hospital_id or 0).exclude(pk=ward.pk)
        if other := linked.exclude(time_zone=ward.time_zone).first():
            text = _("The wards of a hospital have one time zone, and that is %(zone)s.")
            raise ValidationError({"time_zone": text % {"zone": other.time_zone}})
        store(ward, user, label=_("the ward's settings"))
    return ward


def effect_of_deleting_ward(ward: Ward, user: User) -> Effect:
    effect = Effect()
    if Run.objects.active().filter(period__ward=ward).exists():
        effect.blockers.append(_("A roster is being solved. Stop it, or wait until it is done."))
    effect.blockers += sharing.why_not_delete(ward)
    effect.warn(
        _("The shifts that guests from %s have worked here."),
        Ward.objects.filter(nurses__guests__ward=ward),
    )
    if count := ward.nurses.count():
        text = ngettext(
            "%d nurse, with requests and leave.", "%d nurses, with their requests and leave.", count
        )
        effect.consequences.append(text % count)
    if count := Roster.objects.published().filter(period__ward=ward).count():
        text = ngettext("%d published roster.", "%d published rosters.", count)
        effect.consequences.append(text % count)
    effect.consequences.append(_("Its shifts, cover, contracts, drafts and record of activity."))
    if count := ward.memberships.exclude(user=user).count():
        text = ngettext("%d other person's access.", "%d other people's access.", count)
        effect.consequences.append(text % count)
    others = set(access.managed_ward_ids(user)) - {ward.pk}
    if not user.is_superuser and not others:
        effect.consequences.append(_("Your right to add wards, as you manage no other."))
    return effect


def delete_ward(ward: Ward, user: User, *, name: str) -> None:
    """Deletes the ward and all that it holds, if `name` is its name."""
    if name.split() != ward.name.split():
        raise ValidationError({"name": _("This is not the ward's name.")})
    with changing(ward):
        if blockers := effect_of_deleting_ward(ward, user).blockers:
            raise ValidationError(blockers)
        sharing.let_guests_go(ward)
        sharing.leave_hospital(ward)
        Ward.objects.filter(pk=ward.pk).delete()
    # The ward's own trail has gone with it.
    logger.warning("Ward %d was deleted by user %d", ward.pk, user.pk)
