"""The usual wordings of each header. A pattern is matched against the header's letters and digits, in lower case."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Field:
    kind: str  # a key of units.TARGETS, or "text"
    pattern: str
    meaning: str


_NUMBER_OF = "(total)?((number|no|nr|num)(of)?)?"
_BURSTS = "(bursts?|breaks?|repairs|leaks)"
_PRESSURE = "(average|avg|mean)?(operating|system|zone)?pressure"
_SERVICE = "services?(pipe|connection)?"
_YEARLY = "(annual|yearly)?"

SYSTEM_FIELDS = {
    "name": Field(
        "text",
        "(water)?(system|zone|scheme|util(ity)?|dma|district|site|town|supplier|pws)(name|id)?|name(of(system|zone|utility))?",
        "The system or zone",
    ),
    "mains_km": Field(
        "length",
        "(total)?(lengthof(the)?(water)?mains?|(water)?mains?(length)?|(pipe|network)length|lm)",
        "Length of mains",
    ),
    "connections": Field(
        "number",
        f"{_NUMBER_OF}(active(andinactive)?)?((service)?(connections?|conns?)|services)|nc",
        "Number of service connections",
    ),
    "private_pipe_km": Field(
        "length",
        "(total)?(lengthof)?(private|customer)(service|supply)?(pipes?|lines?)(length)?|lp",
        "Total length of pipe from the property line to the meter",
    ),
    "pressure_m": Field(
        "pressure", f"(current|present)?{_PRESSURE}(before|now)?|azp(pressure)?", "Average pressure now"
    ),
    "real_losses_ml_year": Field(
        "yearly volume", f"(current)?{_YEARLY}(realloss(es)?|physicallosses|leakage)|carl", "Current real losses"
    ),
    "supplied_ml_year": Field(
        "yearly volume", "(water|volume)?supplied|systeminput(volume)?|siv", "Water supplied, after any exports"
    ),
    "authorised_ml_year": Field(
        "yearly volume", "(total)?authori[sz]ed(consumption|use)?", "Authorised consumption, billed or not"
    ),
    "apparent_losses_ml_year": Field("yearly volume", "(apparent|commercial)loss(es)?", "Meter error and theft"),
    "new_pressure_m": Field(
        "pressure", f"(new|proposed|target|reduced){_PRESSURE}|{_PRESSURE}after", "Average pressure after the scheme"
    ),
    "max_pressure_cut_pct": Field(
        "percentage",
        "max(imum)?pressure(cut|reduction)|(cut|reduction)inmax(imum)?pressure",
        "Cut in maximum pressure",
    ),
    "n1": Field("number", "(burst|leakage)?(exponent)?n1(exponent)?", "Exponent for bursts; background leaks take 1.5"),
    "icf": Field("number", "icf|infrastructureconditionfactor(icf)?", "Background leakage over its unavoidable level"),
    "mains_bursts_year": Field("yearly number", f"{_NUMBER_OF}(reported)?mains?{_BURSTS}", "Reported bursts on mains"),
    "service_bursts_year": Field(
        "yearly number", f"{_NUMBER_OF}(reported)?{_SERVICE}{_BURSTS}", "Reported bursts on services and private pipe"
    ),
    "unreported_mains_bursts_year": Field("yearly number", f"unreportedmains?{_BURSTS}", "Found on mains by survey"),
    "unreported_service_bursts_year": Field(
        "yearly number", f"unreported{_SERVICE}{_BURSTS}", "Found on services by survey"
    ),
    "mains_burst_factor": Field("number", "mains?burstfactor", "Cut in mains bursts over cut in maximum pressure"),
    "service_burst_factor": Field("number", f"{_SERVICE}burstfactor", "The same for services"),
    "mains_repair_cost": Field("number", "mains?repaircost|cost(of|per)a?mains?repair", "Cost of one mains repair"),
    "service_repair_cost": Field(
        "number", f"{_SERVICE}repaircost|cost(of|per)a?{_SERVICE}repair", "Cost of one service repair"
    ),
    "rate_of_rise_m3_day_year": Field(
        "rate of rise", "rateofrise(ofunreportedleakage)?|rr", "Growth of unreported leakage in a year"
    ),
    "intervention_cost": Field(
        "number", "(intervention|survey)cost|costof(an?)?(intervention|survey)", "Cost of surveying the whole system"
    ),
    "water_cost_per_m3": Field(
        "price",
        "(variable|marginal)?(watercost|costofwater)|(variable|marginal)(production)?cost",
        "Variable cost of water",
    ),
    "scheme_cost": Field(
        "number", "(scheme|capital|implementation|project)cost|costofscheme|capex", "Cost of the scheme"
    ),
    "consumption_ml_year": Field("yearly volume", "(metered)?consumption", "Metered use; needs the next two"),
    "outside_pct": Field(
        "percentage", "(outside|outdoor)(use|share|consumption)?", "Share of it used outside the house"
    ),
    "tariff_per_m3": Field("price", "(water)?tariff|sellingprice", "Price that customers pay"),
    "n3_inside": Field("number", "n3i(nside)?", "Exponent for use in the house; 0 with roof tanks"),
    "renewal_cost": Field("number", "renewalcost", "Cost of the next renewal; needs the next three"),
    "renewal_in_years": Field("years", "renewal(due)?in|yearstorenewal", "When it is due without the scheme"),
    "life_extension_years": Field("years", "lifeextension|extralife", "How much later it is with the scheme"),
    "discount_rate_pct": Field("percentage", "discountrate", "Discount rate"),
}


def _pressure_at(place: str) -> str:
    return f"(p|press(ure)?(at)?(the)?)?({place})(press(ure)?)?"


LOG_FIELDS = {
    "date": Field("text", "(reading|log)?(date|day|datum|data|fecha)", "Date, where the time has its own column"),
    "time": Field(
        "text",
        "(local|reading|log|utc)?((date(and)?)?time(stamp|ofday)?|zeit|uhrzeit|hora|heure|hour)(utc|gmt|local|cetcest)?",
        "Time of the reading",
    ),
    "inflow_m3_h": Field("flow", "(zone|dma|inlet|total|net)?(in)?flow(rate|in)?|q(in)?", "Flow into the zone"),
    "inlet_pressure_m": Field(
        "pressure", _pressure_at("(zone)?inlet(point)?|(prv|valve)(outlet|downstream)"), "At the inlet, after any valve"
    ),
    "azp_pressure_m": Field("pressure", _pressure_at("azp|(average|avg)zone(point)?"), "At the average zone point"),
    "critical_pressure_m": Field("pressure", _pressure_at("crit(ical)?(point)?|cp"), "At the critical point"),
    "value": Field(
        "text", "value|reading|mean|average|avg|measurement", "The reading, where each channel has its own rows"
    ),
    "unit": Field("text", "units?", "Its unit"),
}
