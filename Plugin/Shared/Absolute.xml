<IntVectorProperty name="AbsoluteThresholds" command="SetAbsoluteThresholds"
  number_of_elements="1" default_values="0">
  <BooleanDomain name="bool" />
  <Documentation>
    Takes the least area, strength, persistence and significance in the data's own units, in place
    of fractions of the largest. One criterion then holds for every step of a time series.
  </Documentation>
</IntVectorProperty>
