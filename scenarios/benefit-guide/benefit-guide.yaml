# A first cut at what a kW of storage is worth in each use, by the method of Eyer and Corey 2010 (SAND2010-0815).
#
#   storageeval run benefit-guide.yaml
#
# Every input left out is the guide's own: California prices of 2006 to 2009. The scenario.yaml among
# the results lists them all; copy from it the ones that you want to change.
study: benefit-guide
project_years: 10
discount_rate: 0.10
escalation: 0.025
fixed_charge_rate: 0.11       # the yearly cost of owning equipment, as a share of its price
round_trip_efficiency: 0.8
storage_cost_per_kw: 1500     # optional; gives benefit-cost ratios
# prices: day-ahead.csv       # optional, with `timezone`: calculates time-shift from a year of prices

benefits:                     # one number, or [low case, high case]
  regulation: {price_per_mw_hour: [25, 40], hours_per_year: [4380, 7008]}
  supply-capacity: {plant_cost_per_kw: 1000}

# regions:                    # by default California and the United States
#   - {name: My region, peak_load_mw: 85000, reserve_margin: 0.14}

combinations:
  - name: Substation battery
    benefits: [time-shift, supply-capacity, upgrade-deferral, network-losses]
  - name: Commercial site
    benefits: [demand-charges, time-of-use, reliability]
  - name: Wind farm
    benefits: [renewables-firming, supply-capacity, wind-congestion, wind-smoothing]
