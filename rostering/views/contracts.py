"""Contracts, and the rules of a contract or a nurse."""

from django.db.models import Count
from django.http import HttpResponse
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from rostering.formats import restyled
from rostering.forms.rules import RuleForm
from rostering.forms.staff import ContractForm
from rostering.models import Contract, Nurse, Rule, Ward
from rostering.services.common.access import load
from rostering.services.display import terms_history
from rostering.services.wards import contracts
from rostering.services.wards.rule_catalogue import Offer, catalogue, offer_for
from rostering.views.base import SignedIn, page
from rostering.views.form_pages import bind, edits_a, get_or_post
from rostering.views.part_pages import part_page


@require_safe
def listing(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk)
    rows = ward.contracts.exclude(code=Contract.OF_GUESTS).annotate(
        staff=Count("nurses", distinct=True), rule_count=Count("rules", distinct=True)
    )
    return page(request, "contracts/list.html", ward, contracts=rows.order_by("pk"))


@get_or_post
def add(request: SignedIn, pk: int) -> HttpResponse:
    contract = Contract(ward=load(request.user, Ward, pk))
    form = bind(ContractForm, request, instance=contract)

    def save() -> Contract:
        model = form.cleaned_data.get("rules_of")
        return contracts.save_contract(form.instance, request.user, rules_of=model)

    return part_page(
        request,
        contract,
        form,
        save,
        title=_("Add a contract"),
        then=lambda saved: reverse("contract-edit", args=[saved.pk]),
        done=_("The contract is added. Look over its rules next."),
    )


@edits_a(Contract)
def edit(request: SignedIn, pk: int) -> HttpResponse:
    contract = load(request.user, Contract, pk)
    form = bind(ContractForm, request, instance=contract)
    return part_page(
        request,
        contract,
        form,
        lambda: form.save_with(
            lambda row, when: contracts.save_contract(row, request.user, when=when)
        ),
        terms=terms_history.of_contract(contract),
        template="contracts/edit.html",
        title=str(contract),
        rules=contracts.described(contract.ward, contract.rules.all()),
    )


@get_or_post
def add_rule(request: SignedIn, pk: int, model: type[Contract | Nurse]) -> HttpResponse:
    """Offers every rule, and then the form for the one named by `?rule=`."""
    owner = load(request.user, Nurse, pk) if model is Nurse else load(request.user, Contract, pk)
    groups, key = catalogue(owner), request.GET.get("rule", "")
    if offer := next((offers[key] for offers in groups.values() if key in offers), None):
        return _rule_page(request, offer.start(owner), offer)
    route, tab = ("nurse-edit", "staff") if model is Nurse else ("contract-edit", "contracts")
    place = {"owner": owner, "back": reverse(route, args=[pk]), "ward_tab": tab}
    return page(request, "contracts/catalogue.html", owner, groups=groups, **place)


@edits_a(Rule)
def edit_rule(request: SignedIn, pk: int) -> HttpResponse:
    rule = load(request.user, Rule, pk)
    [(_rule, text)] = contracts.described(rule.ward, [rule])
    return _rule_page(request, rule, offer_for(rule.name)._replace(text=restyled(text)))


def _rule_page(request: SignedIn, rule: Rule, offer: Offer) -> HttpResponse:
    form = bind(RuleForm, request, rule=rule, fixed=offer.fixed, extra=offer.extra)

    def save() -> None:
        everywhere = form.cleaned_data.get("everywhere")
        store = contracts.add_to_every_contract if everywhere else contracts.save_rule
        store(form.filled_in(), request.user)

    lede = f"{contracts.owner_of(rule)} · {offer.text}"
    template = "contracts/rule.html"
    return part_page(request, rule, form, save, title=offer.title, lede=lede, template=template)


urlpatterns = [
    path("wards/<int:pk>/contracts/", listing, name="contracts"),
    path("wards/<int:pk>/contracts/add/", add, name="contract-add"),
    path("contracts/<int:pk>/", edit, name="contract-edit"),
    path("contracts/<int:pk>/add-rule/", add_rule, {"model": Contract}, name="contract-rule-add"),
    path("nurses/<int:pk>/add-rule/", add_rule, {"model": Nurse}, name="nurse-rule-add"),
    path("rules/<int:pk>/", edit_rule, name="rule-edit"),
]
