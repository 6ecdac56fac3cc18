<DoubleVectorProperty name="Smoothing" command="SetSmoothing"
  number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range" min="0" max="20" />
  <Documentation>
    From every detail, at 0, to the broad features: the standard deviation of a Gaussian, in
    samples. Larger values also make a smaller model, which is faster. For a model, it is in spans.
  </Documentation>
</DoubleVectorProperty>
<DoubleVectorProperty name="SmoothingDistance" command="SetSmoothingDistance"
  number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range" min="0" />
  <Documentation>
    The same standard deviation as a distance, in the units of Metric, so that the result does not
    depend on how finely the data was sampled. Set either this or Smoothing.
  </Documentation>
</DoubleVectorProperty>
