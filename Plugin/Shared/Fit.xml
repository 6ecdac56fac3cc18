<IntVectorProperty name="Fit" command="SetFit"
  number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Automatic" />
    <Entry value="1" text="Faithful" />
  </EnumerationDomain>
  <Documentation>
    How a grid is fitted for a contour. Automatic passes through the samples, so that each lies on
    its own side, unless they are smoothed or the method is Tracing. Faithful takes the smoother
    spline that the other MFA filters use.
  </Documentation>
</IntVectorProperty>
