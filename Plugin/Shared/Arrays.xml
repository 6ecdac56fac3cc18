<StringVectorProperty name="Arrays" command="AddArray"
  number_of_elements="0"
  clean_command="ClearArrays" repeat_command="1" number_of_elements_per_command="1">
  <ArrayListDomain name="array_list" input_domain_name="input_array">
    <RequiredProperties>
      <Property name="Input" function="Input" />
    </RequiredProperties>
  </ArrayListDomain>
  <Hints>
    <NoDefault />
  </Hints>
  <Documentation>
    The arrays to fit; with none chosen, all are. A vector gives one field for each
    component and one for its magnitude.
  </Documentation>
</StringVectorProperty>
<PropertyGroup label="Arrays to Fit (None Ticked: All)">
  <Property name="Arrays" />
</PropertyGroup>
