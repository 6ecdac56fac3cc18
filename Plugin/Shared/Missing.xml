<DoubleVectorProperty name="MissingValue" command="AddMissingValue"
  number_of_elements="0"
  clean_command="ClearMissingValues" repeat_command="1" number_of_elements_per_command="1">
  <Documentation>
    Samples with this value, or one of these, get no weight, and curves end where they
    begin.
  </Documentation>
</DoubleVectorProperty>
<IntVectorProperty name="DetectFillValues" command="SetDetectFillValues"
  number_of_elements="1" default_values="1" panel_visibility="advanced">
  <BooleanDomain name="bool" />
  <Documentation>
    Masks a customary fill value, such as -9999 or 1e20, if it lies far outside the other
    values, and says so.
  </Documentation>
</IntVectorProperty>
<PropertyGroup label="Missing Value">
  <Property name="MissingValue" />
  <Property name="DetectFillValues" />
</PropertyGroup>
