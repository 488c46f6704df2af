# Which storage technology, at what power and energy, is worth most to a campus with solar panels?
#
#   storageeval run sizing.yaml
#   storageeval run sizing.yaml --set "survivability={hours: 4, target: 0.9}" --out results/with-backup
#
# The load, PV and tariff are SYNTHETIC. For a real answer, use your own, and your own quotes under `technologies`.
study: sizing
timezone: America/Chicago
period: {from: 2025-01-01, to: 2025-12-31}   # whole months, and best a whole year
method: time-series             # or average-days, a quick screen of surplus generation

site:
  # This file has no stamps, so `start` and `step` place its rows.
  load_kw: {file: synthetic-sizing-site.csv, column: load_kw, start: 2025-01-01T00:00, step: 1h}
  pv_kw: {file: synthetic-sizing-site.csv, column: pv_kw, start: 2025-01-01T00:00, step: 1h}
  tariff:                       # or the path of a URDB record
    energy:
      - {name: peak, price_per_kwh: 0.2, days: weekdays, hours: 16-21}
      - {name: off-peak, price_per_kwh: 0.09}
    demand: 18                  # per kW of each month's peak

candidates: [lithium-ion, quoted-flow, flooded-lead-acid, flywheel, pumped-hydro]   # leave out to size the whole catalogue
technologies:
  - {name: quoted-flow, based_on: vanadium-flow, year: 2025, round_trip_efficiency: 0.72, energy_cost_per_kwh: 300, calendar_life_years: 20}

limits:
  max_energy_kwh: 4000
  min_duration_hours: 1         # which screens out the flywheel
  site_has: []                  # pumped hydro would need reservoirs

finance:
  project_years: 15
  discount_rate: 0.08           # nominal
  down_payment_share: 1         # no loan

compare:                        # sizes to appraise beside the best
  - {power_kw: 250, energy_kwh: 1000}

sensitivities:                  # each is sized afresh; also discount_rate, price_growth, pv_scale and more
  - {name: cheaper, capital_cost_scale: 0.7}
