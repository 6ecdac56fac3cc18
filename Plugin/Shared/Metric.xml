<IntVectorProperty name="Metric" command="SetMetric"
  number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Surface" />
    <Entry value="1" text="LongitudeLatitude" />
    <Entry value="2" text="Parameters" />
  </EnumerationDomain>
  <Documentation>
    How lengths, gradients and Hessians are measured: on the data's own surface; in degrees of arc
    on the sphere that x and y are the degrees of; or in the plane of the model's parameters.
  </Documentation>
</IntVectorProperty>
