<!-- What the plugin adds to ParaView's own displays and filters. -->
<ServerManagerConfiguration>
  <ProxyGroup name="representations">
    <RepresentationProxy name="MFAFieldRepresentation" class="vtkMFAFieldRepresentation"
      processes="client|renderserver|dataserver"
      base_proxygroup="representations" base_proxyname="SurfaceRepresentation" />
    <Extension name="GeometryRepresentation">
      <!-- include FieldDisplay -->
    </Extension>
    <Extension name="StructuredGridRepresentation">
      <!-- include FieldDisplay -->
    </Extension>
  </ProxyGroup>

  <ProxyGroup name="filters">
    <SourceProxy name="PlotOnSortedLines" label="Plot On Sorted Lines" class="vtkMFAPlotEdges">
      <Documentation long_help="Sorts lines into chains, and plots their data.">
        Sorts lines into chains, and plots the data along each. With MFATopology loaded, this
        filter of ParaView's also takes the polylines of the MFA filters.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData" />
        </DataTypeDomain>
        <Documentation>
          The lines.
        </Documentation>
      </InputProperty>
      <Hints>
        <View type="XYChartView" />
        <Plotable />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
