<!-- The filters that find and measure curves and points.
     Each array selection has a default association. Without one, pvpython would take the default
     array from the active source, before it has seen the Input argument. Field f has no
     default index, which ParaView would take for an array's name while the input has no data. -->
<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="MFAContour" label="MFA Contour" class="vtkMFAContour">
      <Documentation long_help="Smooth contours and isosurfaces of a grid or a B-spline model.">
        Finds the contours of a field on a spline, as one polyline for each arc, with the higher
        values on its left. A volume gives isosurfaces with the spline's components and genus. For a
        grid, the spline passes through the samples.
      </Documentation>
      <!-- include Input -->
      <StringVectorProperty name="ContourBy" command="SetInputArrayToProcess"
        number_of_elements="5" default_values=";0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field to contour.
        </Documentation>
      </StringVectorProperty>
      <!-- include Fit -->
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <DoubleVectorProperty name="Isosurfaces" command="SetValue"
        number_of_elements="0"
        number_of_elements_per_command="1" repeat_command="1" use_index="1"
        set_number_command="SetNumberOfContours" animateable="1">
        <MFARangeDomain name="scalar_range">
          <RequiredProperties>
            <Property name="Input" function="Input" />
            <Property name="ContourBy" function="ArraySelection" />
          </RequiredProperties>
        </MFARangeDomain>
        <Documentation>
          The isovalues. One at the height of a plateau, such as a sea, gives its outline.
        </Documentation>
      </DoubleVectorProperty>
      <!-- It comes second, so that Apply takes the whole list before its first value. -->
      <DoubleVectorProperty name="FirstIsovalue" number_of_elements="1"
        default_values="0">
        <MFARangeDomain name="scalar_range" default_mode="mid">
          <RequiredProperties>
            <Property name="Input" function="Input" />
            <Property name="ContourBy" function="ArraySelection" />
          </RequiredProperties>
        </MFARangeDomain>
        <Documentation>
          A slider for the first value of the list above.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Isosurfaces">
        <Property name="Isosurfaces" />
        <Property name="FirstIsovalue" />
      </PropertyGroup>
      <DoubleVectorProperty name="MinimumArea" command="SetMinimumArea"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Removes specks from an isosurface. A component is dropped if its area is less than this
          fraction of the largest one's at the same level, so 1 keeps only that.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <!-- include PassArrays -->
      <!-- include Method -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <MFADisplay />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFAJacobiSet" label="MFA Jacobi Set" class="vtkMFAJacobiSet">
      <Documentation long_help="The Jacobi set of two fields of a B-spline model.">
        Finds the curves on which the gradients of two fields are parallel. JacobiClass tells
        whether f has a minimum or a maximum along the contour of g there, and Alignment whether
        the gradients point the same way. It needs degree 2 or more.
      </Documentation>
      <!-- include Input -->
      <InputProperty name="SecondInput" port_index="1" command="SetInputConnection"
        null_on_empty="1" panel_widget="input_selector" panel_visibility="default">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any-except-field" optional="1" />
        <Hints>
          <Optional />
        </Hints>
        <Documentation>
          Optional. Field g then comes from here. It must cover the same domain, but may have
          other knots and degrees.
        </Documentation>
      </InputProperty>
      <StringVectorProperty name="FieldF" command="SetInputArrayToProcess"
        number_of_elements="5" default_values=";0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The first field, f.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="FieldG" command="SetInputArrayToProcess"
        number_of_elements="5" default_values="1;0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <MFASecondFieldDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
            <Property name="SecondInput" function="SecondInput" />
          </RequiredProperties>
        </MFASecondFieldDomain>
        <Documentation>
          The second field, g: from the second input, if there is one.
        </Documentation>
      </StringVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <DoubleVectorProperty name="MinimumSignificance" command="SetMinimumSignificance"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Raise this to keep only the curves that matter: 0 keeps all, and 1 the most significant.
          A curve is kept or dropped whole. It is significant if both fields change much within the
          regions on each side of it.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinimumStrength" command="SetMinimumStrength"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Drops arcs whose Strength is below this fraction of the strongest arc's. Strength is the
          gradient magnitude of h: the larger it is, the less a change in the fields moves the
          curve.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinimumLength" command="SetMinimumLength"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="0.25" />
        <Documentation>
          Drops connected features that are shorter than this fraction of the domain's diagonal. A
          feature's length is that of all its arcs, so it does not fall apart at junctions.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <PropertyGroup label="Keep">
        <Property name="MinimumSignificance" />
        <Property name="MinimumStrength" />
        <Property name="MinimumLength" />
        <Property name="AbsoluteThresholds" />
      </PropertyGroup>
      <!-- include PassArrays -->
      <!-- include Method -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <MFANeedsSurface />
        <MFADisplay cell_array="JacobiClass" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFARidgeValley" label="MFA Ridge Valley" class="vtkMFARidgeValley">
      <Documentation long_help="The classified ridge-valley graph of a B-spline model.">
        Finds the curves on which the slope is least or greatest along each contour. Those of
        least slope are ridges and valleys, the others pseudo-ridges and pseudo-valleys. For the
        main crests, tick only Ridges and raise Minimum Significance. It needs degree 3 or more.
      </Documentation>
      <!-- include Input -->
      <StringVectorProperty name="Field" command="SetInputArrayToProcess"
        number_of_elements="5" default_values=";0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field whose ridges and valleys to find.
        </Documentation>
      </StringVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <IntVectorProperty name="Classification" command="SetClassification"
        number_of_elements="1" default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Tangent" />
          <Entry value="1" text="AlongContour" />
        </EnumerationDomain>
        <Documentation>
          How pseudo-ridges are told from ridges. Tangent looks along the straight tangent of the
          contour, as the table of Ma et al. does. AlongContour follows the curved contour, as
          their definition does.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Ridges" command="SetRidges"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Keeps the arcs on which the slope is least along the contour and the field is highest
          across the arc.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Valleys" command="SetValleys"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Keeps the arcs on which the slope is least along the contour and the field is lowest
          across the arc.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="PseudoRidges" command="SetPseudoRidges"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Keeps the arcs on which the slope is greatest along the contour and the field is highest
          across the arc.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="PseudoValleys" command="SetPseudoValleys"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Keeps the arcs on which the slope is greatest along the contour and the field is lowest
          across the arc.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MinimumSignificance" command="SetMinimumSignificance"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Raise this to keep only the main crests and troughs: 0 keeps all, and 1 the most
          significant of each class. Spurs go first, and a crest is never cut in two. A branch is
          significant if it is long and sharp.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinimumStrength" command="SetMinimumStrength"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Drops arcs whose Strength is below this fraction of the strongest arc's. Strength is the
          field's curvature across the ridge or valley.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="MinimumLength" command="SetMinimumLength"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="0.25" />
        <Documentation>
          Drops connected features that are shorter than this fraction of the domain's diagonal. A
          feature's length is that of all its arcs, so it does not fall apart at junctions.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <PropertyGroup label="Keep">
        <Property name="Ridges" />
        <Property name="Valleys" />
        <Property name="PseudoRidges" />
        <Property name="PseudoValleys" />
        <Property name="MinimumSignificance" />
        <Property name="MinimumStrength" />
        <Property name="MinimumLength" />
        <Property name="AbsoluteThresholds" />
      </PropertyGroup>
      <!-- include PassArrays -->
      <!-- include Method -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <MFANeedsSurface />
        <MFADisplay cell_array="RidgeValleyClass" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFACriticalPoints" label="MFA Critical Points" class="vtkMFACriticalPoints">
      <Documentation long_help="The minima, saddles and maxima of a B-spline model.">
        Finds the points at which the gradient of a field vanishes, with their type, value, Hessian
        eigenvalues and persistence. In a volume, MorseIndex tells the two kinds of saddle apart. It
        needs degree 2 or more.
      </Documentation>
      <!-- include Input -->
      <StringVectorProperty name="Field" command="SetInputArrayToProcess"
        number_of_elements="5" default_values=";0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field whose critical points to find.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Minima" command="SetMinima"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the minima: pits and lows.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Saddles" command="SetSaddles"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the saddles, and any degenerate points.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Maxima" command="SetMaxima"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the maxima: summits and highs.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Border" command="SetBorder"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Adds the extrema on the border and on the edge of missing data, with OnBorder = 1. The
          gradient does not vanish there.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="MaximumRank" command="SetMaximumRank"
        number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0" />
        <Documentation>
          Keeps so many of each kind, which are the most persistent. With 0, all are kept.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MinimumPersistence" command="SetMinimumPersistence"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Drops the points whose persistence is below this fraction of the field's range.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <IntVectorProperty name="ComputePersistence" command="SetComputePersistence"
        number_of_elements="1" default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool" />
        <Documentation>
          On a surface, persistence needs the whole field on every MPI rank. Without it, each
          rank holds only its piece of a grid. Border, a maximum rank or a minimum
          persistence turns it on.
        </Documentation>
      </IntVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <!-- include PassArrays -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <MFADisplay point_array="NodeType" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFAMeasureCurves" label="MFA Measure Curves" class="vtkMFAMeasureCurves">
      <Documentation long_help="The errors, loops and components of any set of lines.">
        Measures lines from any filter, such as Contour or TTK, against a model. The table has the
        largest and the mean abs(h) at their points, and their loops and components once
        coincident points are merged.
      </Documentation>
      <!-- include Input -->
      <InputProperty name="Curves" port_index="1" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <Documentation>
          The lines to measure.
        </Documentation>
      </InputProperty>
      <IntVectorProperty name="Feature" command="SetFeature"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Contour" />
          <Entry value="1" text="JacobiSet" />
          <Entry value="2" text="RidgeValley" />
        </EnumerationDomain>
        <Documentation>
          What the lines are meant to be.
        </Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="FieldF" command="SetInputArrayToProcess"
        number_of_elements="5" default_values=";0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field, or the first of two.
        </Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="FieldG" command="SetInputArrayToProcess"
        number_of_elements="5" default_values="1;0;0;0" default_values_delimiter=";"
        element_types="0 0 0 0 2">
        <MFASecondFieldDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </MFASecondFieldDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Feature" value="1" />
        </Hints>
        <Documentation>
          The second field of a Jacobi set.
        </Documentation>
      </StringVectorProperty>
      <!-- include Fit -->
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <DoubleVectorProperty name="Isovalue" command="SetIsovalue"
        number_of_elements="1" default_values="0">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Feature" value="0" />
        </Hints>
        <Documentation>
          The level of the contour.
        </Documentation>
      </DoubleVectorProperty>
      <IntVectorProperty name="ExcludeBoundary" command="SetExcludeBoundary"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Leaves out the segments on the border of the domain. TTK outputs all of them, whether or
          not they belong to the set.
        </Documentation>
      </IntVectorProperty>
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <View type="SpreadSheetView" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
