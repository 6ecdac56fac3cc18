<DoubleVectorProperty name="Smoothing" command="SetSmoothing"
  number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range" min="0" max="20" />
  <Documentation>
    From every detail, at 0, to the broad features: the standard deviation of a Gaussian, in
    samples. Larger values also make a smaller model, which is faster. For a model, it is in spans.
  </Documentation>
</DoubleVectorProperty>
