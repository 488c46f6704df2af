# A quick screen: is it worth storing the surplus of a large solar array for the evening?
#
#   storageeval run average-days.yaml
#
# The load, PV and tariff are SYNTHETIC.
study: sizing
timezone: America/Chicago
method: average-days

site:
  load_kw: {file: synthetic-sizing-site.csv, column: load_kw, start: 2025-01-01T00:00, step: 1h}
  pv_kw: {file: synthetic-sizing-site.csv, column: pv_kw, start: 2025-01-01T00:00, step: 1h, scale: 3}
  tariff:                       # it credits no exports
    energy:
      - {name: peak, price_per_kwh: 0.24, hours: 16-21}
      - {name: off-peak, price_per_kwh: 0.09}

candidates: [lithium-ion, flooded-lead-acid, zinc-bromine, sodium-sulfur, flywheel]

average_days:
  discharge_hours: 4
  use: [{hours: 17-21}]         # when stored energy is used, which sets its worth
  project_years: 10
  discount_rate: 0.08

emissions: {co2_kg_per_mwh: 400}
sensitivities:
  - {name: carbon price, carbon_price_per_tonne: 80}
  - {name: half the cost, capital_cost_scale: 0.5}
