<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="MFAMorseSmale" label="MFA Morse Smale" class="vtkMFAMorseSmale">
      <Documentation long_help="The crests and valleys that matter, by persistence.">
        Follows the gradient from each saddle to its maxima and minima, and pairs the critical
        points by persistence. In a volume, the lines are the filaments between the maxima, and
        those between the minima. It needs degree 2 or more.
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
          The field whose complex to find.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="MinimumPersistence" command="SetMinimumPersistence"
        number_of_elements="1" default_values="0.05">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Hills and pits that stand out by less than this fraction of the field's range are merged
          with their neighbours. Changing it is quick.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <IntVectorProperty name="Ascending" command="SetAscending"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the lines from saddles up to maxima: the crests.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Descending" command="SetDescending"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the lines from saddles down to minima: the valleys.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="AlongBorder" command="SetAlongBorder"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Outputs the lines that only run along the border or the edge of missing data. They join
          the network up, but are neither crests nor valleys.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="StepsPerSpan" command="SetStepsPerSpan"
        number_of_elements="1" default_values="0">
        <IntRangeDomain name="range" min="0" />
        <Documentation>
          With 0, points go where a line bends. Otherwise no segment is longer than a span divided
          by this, up to 4096.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Basins" command="SetBasins"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Fills the fourth output with the kept maximum and minimum that each point flows to, and the
          fifth with the outlines of those basins on a surface. The critical points get their basins'
          areas, which in a volume are volumes.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SamplingRatio" command="SetSamplingRatio"
        number_of_elements="1" default_values="2">
        <IntRangeDomain name="range" min="1" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Basins" value="1" />
        </Hints>
        <Documentation>
          The basins' points for each span and axis.
        </Documentation>
      </IntVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <!-- include PassArrays -->
      <!-- include Threads -->
      <OutputPort name="Separatrices" index="0" />
      <OutputPort name="Critical Points" index="1" />
      <OutputPort name="Diagram" index="2" />
      <OutputPort name="Basins" index="3" />
      <OutputPort name="Basin Outlines" index="4" />
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <View type="None" port="2" />
        <View type="None" port="3" />
        <View type="None" port="4" />
        <MFADisplay cell_array="SeparatrixType" />
        <MFADisplay port="1" point_array="NodeType" />
        <MFADisplay port="2" cell_array="PairType" x_title="Birth" y_title="Death" />
        <MFADisplay port="3" point_array="MaximumId" representation="Surface" needs="Basins" />
        <MFADisplay port="4" cell_array="SeparatrixType" needs="Basins" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFATracks" label="MFA Tracks" class="vtkMFATracks">
      <Documentation long_help="Follows the lows and highs of a field through time.">
        Follows the critical points of a 2D field through all time steps of the input, as one
        polyline for each track. Between two steps the field is blended, and a point moves as it must
        to stay critical, so there is no search radius. Births and merges get their times between
        the steps.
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
          The field whose critical points to follow.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Minima" command="SetMinima"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Follows the minima: pits and lows.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Saddles" command="SetSaddles"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Follows the saddles.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Maxima" command="SetMaxima"
        number_of_elements="1" default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>
          Follows the maxima: summits and highs.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="MinimumPersistence" command="SetMinimumPersistence"
        number_of_elements="1" default_values="0.05">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Keeps the tracks whose persistence reaches this fraction of the whole series' range at
          some step. Changing it does not read the series again.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Absolute -->
      <DoubleVectorProperty name="MinimumDuration" command="SetMinimumDuration"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          Drops the tracks that last less than this, in the units of the input's time.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="TimeScale" command="SetTimeScale"
        number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" />
        <Documentation>
          With 0, the tracks lie on the map. Otherwise they rise from it by so much for each unit of
          time.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <Visibility replace_input="0" />
        <MFANeedsSurface />
        <MFADisplay cell_array="TrackId" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
