<InputProperty name="Input" command="SetInputConnection">
  <ProxyGroupDomain name="groups">
    <Group name="sources" />
    <Group name="filters" />
  </ProxyGroupDomain>
  <DataTypeDomain name="input_type">
    <DataType value="vtkPolyData" />
    <DataType value="vtkUnstructuredGrid" />
  </DataTypeDomain>
  <Documentation>
    Curves and single points, from an MFA filter or any other.
  </Documentation>
</InputProperty>
