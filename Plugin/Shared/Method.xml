<IntVectorProperty name="Method" command="SetMethod"
  number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Certified" />
    <Entry value="1" text="Tracing" />
  </EnumerationDomain>
  <Documentation>
    Certified finds the topology by subdivision, and it is the same at any step. Tracing is
    the method of Ma et al., whose counts settle only once the step is small enough.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="StepsPerSpan" command="SetStepsPerSpan"
  number_of_elements="1" default_values="0">
  <IntRangeDomain name="range" min="0" />
  <Documentation>
    With 0, points go where the curve bends, so that it is drawn to within 0.06 cells of a grid or
    0.01 spans of a model; tracing then takes 16 steps. Otherwise no segment is longer than a cell
    or span divided by this, up to 4096. A volume is meshed with at least this many divisions of
    each along each axis; 0 takes more for a small volume, and as few as 1 for a large grid.
  </Documentation>
</IntVectorProperty>
<DoubleVectorProperty name="Accuracy" command="SetAccuracy"
  number_of_elements="1" default_values="1e-10">
  <DoubleRangeDomain name="range" min="0" />
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
      property="Method" value="1" />
  </Hints>
  <Documentation>
    Tracing corrects each point until abs(h) is at most this, in the units of h.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="ConnectionFactor" command="SetConnectionFactor"
  number_of_elements="1" default_values="2">
  <DoubleRangeDomain name="range" min="0" />
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
      property="Method" value="1" />
  </Hints>
  <Documentation>
    Tracing joins ends that are at most this many steps apart.
  </Documentation>
</DoubleVectorProperty>
<IntVectorProperty name="InstructionSet" command="SetInstructionSet"
  number_of_elements="1" default_values="0" panel_visibility="advanced">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Best" />
    <Entry value="1" text="Portable" />
    <Entry value="2" text="AVX2" />
    <Entry value="3" text="AVX512" />
  </EnumerationDomain>
  <Documentation>
    Which vector kernels to use. Best takes the widest that the processor has; the others
    are for measuring.
  </Documentation>
</IntVectorProperty>
<PropertyGroup label="Method">
  <Property name="Method" />
  <Property name="StepsPerSpan" />
  <Property name="Accuracy" />
  <Property name="ConnectionFactor" />
  <Property name="InstructionSet" />
</PropertyGroup>
