<!-- What hands curves to other programs. -->
<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="MFACurveTable" label="MFA Curve Table" class="vtkMFACurveTable">
      <Documentation long_help="A table of curves in line order, for a spreadsheet.">
        Gives a row for each point of each curve, in the order in which the curve passes them. A row
        has the number of its arc, its coordinates, and the arrays of both the point and the arc.
        Save Data writes the table as CSV.
      </Documentation>
      <!-- include Lines -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <View type="SpreadSheetView" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="writers">
    <WriterProxy name="MFAGeoJSONWriter" label="MFA GeoJSON Writer" class="vtkMFAGeoJSONWriter"
      supports_parallel="1">
      <Documentation long_help="Writes curves and points as GeoJSON, for a GIS.">
        Writes a LineString for each arc and a Point for each node, with the arrays as properties.
      </Documentation>
      <!-- include Lines -->
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1" panel_visibility="never">
        <Documentation>
          The file to write.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Coordinates" command="SetCoordinates"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic" />
          <Entry value="1" text="Map" />
          <Entry value="2" text="Globe" />
          <Entry value="3" text="Unchanged" />
        </EnumerationDomain>
        <Documentation>
          Map takes x and y for degrees, and Globe takes points on a sphere around the origin. Both
          give longitudes from -180 to 180, and cut curves at the date line. Automatic chooses one of
          them if the points allow it, and otherwise leaves the coordinates unchanged.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <WriterFactory extensions="geojson" file_description="GeoJSON Curves and Points" />
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
