<InputProperty name="Input" port_index="0" command="SetInputConnection">
  <ProxyGroupDomain name="groups">
    <Group name="sources" />
    <Group name="filters" />
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkDataSet" />
  </DataTypeDomain>
  <MFAInputDomain name="two_dimensional" />
  <InputArrayDomain name="input_array" attribute_type="any-except-field" />
  <Documentation>
    A model, or a grid or a 2D mesh, which is then fitted as MFA Fit does by default. MFA Contour,
    Critical Points, Fit and Sample take volumes; the other filters need MFA Slice first.
  </Documentation>
</InputProperty>
