<IntVectorProperty name="PassArrays" command="SetPassArrays"
  number_of_elements="1" default_values="1">
  <BooleanDomain name="bool" />
  <Documentation>
    Gives the output the input's other arrays, interpolated at its points, and its field data.
  </Documentation>
</IntVectorProperty>
