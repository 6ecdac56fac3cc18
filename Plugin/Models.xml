<!-- The sources and filters that make and sample models. -->
<ServerManagerConfiguration>
  <ProxyGroup name="internal_sources">
    <SourceProxy name="MFAReaderCore" class="vtkMFAReader">
      <StringVectorProperty name="FileName" command="SetFileName"
        number_of_elements="1">
        <FileListDomain name="files" />
        <Documentation>
          The file to read.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="SliceAxis" command="SetSliceAxis"
        number_of_elements="1" default_values="2">
        <EnumerationDomain name="enum">
          <Entry value="0" text="X" />
          <Entry value="1" text="Y" />
          <Entry value="2" text="Z" />
          <Entry value="3" text="None" />
        </EnumerationDomain>
        <Documentation>
          A 3D model is read as an exact slice across this axis, or with None as a volume. It has no
          effect on a 2D model.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="SlicePosition" command="SetSlicePosition"
        number_of_elements="1" default_values="0.5">
        <DoubleRangeDomain name="range" min="0" max="1" />
        <Documentation>
          Where the slice of a 3D model lies, from 0 at one side of the domain to 1 at the other.
        </Documentation>
      </DoubleVectorProperty>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="sources">
    <SourceProxy name="MFAReader" label="MFA Reader" class="vtkMFASeriesReader"
      si_class="vtkSIMetaReaderProxy" file_name_method="SetFileName">
      <Documentation long_help="Reads the .mfa files of the MFA library.">
        Reads a model with the fields var0, var1 and so on. A file with several blocks gives one
        model for each, clipped to its core. Numbered files open as a time series.
      </Documentation>
      <SubProxy>
        <Proxy name="Reader" proxygroup="internal_sources" proxyname="MFAReaderCore" />
        <ExposedProperties>
          <Property name="SliceAxis" />
          <Property name="SlicePosition" />
        </ExposedProperties>
      </SubProxy>
      <StringVectorProperty name="FileName" command="AddFileName"
        number_of_elements="1"
        clean_command="RemoveAllFileNames" repeat_command="1" panel_visibility="never">
        <FileListDomain name="files" />
        <Documentation>
          The file, or the files of a time series.
        </Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper />
        <Documentation>
          The times of a series: the numbers of its files, from 0.
        </Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ReaderFactory extensions="mfa" file_description="MFA Models" />
        <RepresentationType view="RenderView" type="MFA Field" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFASyntheticModel" label="MFA Synthetic Model" class="vtkMFASyntheticModel">
      <Documentation long_help="The four synthetic models of Ma et al.">
        A model to try the filters on. Ma et al. contour Sinc at 0.33 and 0.79 and Schwefel at 100
        and 500, and take the Jacobi set of the Gaussian pair and the ridge-valley graph of the
        Gaussian mixture.
      </Documentation>
      <IntVectorProperty name="Model" command="SetModel"
        number_of_elements="1" default_values="3">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Sinc" />
          <Entry value="1" text="Schwefel" />
          <Entry value="2" text="GaussianPair" />
          <Entry value="3" text="GaussianMixture" />
        </EnumerationDomain>
        <Documentation>
          Which model to make. The Gaussian pair has the fields f and g, the others only f.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ShowInMenu category="MFA" />
        <RepresentationType view="RenderView" type="Surface" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="filters">
    <SourceProxy name="MFAFit" label="MFA Fit" class="vtkMFAFit">
      <Documentation long_help="Fits a B-spline model to a 2D or 3D grid, or a 2D mesh.">
        Fits tensor-product B-splines. The output is their control net, with the
        knots and each field's RMS and largest error in its field data. Values that are not
        finite, blanked or missing are masked.
      </Documentation>
      <!-- include Input -->
      <!-- include Arrays -->
      <IntVectorProperty name="Method" command="SetMethod"
        number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic" />
          <Entry value="1" text="Faithful" />
          <Entry value="2" text="LeastSquares" />
          <Entry value="3" text="Interpolating" />
        </EnumerationDomain>
        <Documentation>
          Faithful keeps the shape of the samples, with a span for each. LeastSquares compresses,
          but ripples where the data is quiet. Automatic is faithful until Spans or Tolerance is
          changed. Interpolating passes through the samples, and is the cubic that MFA Contour uses.
        </Documentation>
      </IntVectorProperty>
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <IntVectorProperty name="Degree" command="SetDegreeAlong"
        number_of_elements="2" default_values="4 4" number_of_elements_per_command="1"
        repeat_command="1" use_index="1" set_number_command="SetNumberOfDegrees">
        <IntRangeDomain name="range" min="1 1" max="7 7" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Method" value="3" inverse="1" />
        </Hints>
        <Documentation>
          The degree along each axis, from 1 to 7. Jacobi sets need 2, and ridges 3. Without a
          third number, a volume takes the second for its third axis.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Spans" command="SetSpansAlong"
        number_of_elements="2" default_values="0 0" number_of_elements_per_command="1"
        repeat_command="1" use_index="1" set_number_command="SetNumberOfSpanCounts">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Method" value="1" inverse="1" />
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Method" value="3" inverse="1" />
        </Hints>
        <Documentation>
          For least squares: the number of spans along each axis.
          With 0, or without a third number for a volume, it is as few as meet the tolerance.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="Tolerance" command="SetTolerance"
        number_of_elements="1" default_values="0.005">
        <DoubleRangeDomain name="range" min="0" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Method" value="1" inverse="1" />
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="Method" value="3" inverse="1" />
        </Hints>
        <Documentation>
          For least squares: the RMS error to reach, as a fraction of each field's range, when
          the spans are chosen. A larger one gives a smaller model.
        </Documentation>
      </DoubleVectorProperty>
      <!-- include Missing -->
      <PropertyGroup label="Degree Along Each Axis">
        <Property name="Degree" />
      </PropertyGroup>
      <PropertyGroup label="Spans Along Each Axis (0: Chosen)">
        <Property name="Spans" />
        <Property name="Tolerance" />
      </PropertyGroup>
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <RepresentationType view="RenderView" type="MFA Field" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFASlice" label="MFA Slice" class="vtkMFASlice">
      <Documentation long_help="A smooth slice of a volume or a 3D model, for the other MFA filters.">
        Gives the 2D model of a volume's fields on a plane. ParaView's Slice interpolates linearly,
        and its kinks become false ridges. This slice follows the 3D spline: exactly across an axis
        of a straight grid, and otherwise with the error that its field data gives.
      </Documentation>
      <!-- include Input -->
      <DoubleVectorProperty name="Origin" command="SetOrigin"
        number_of_elements="3" default_values="0 0 0" animateable="1">
        <BoundsDomain name="range" default_mode="mid">
          <RequiredProperties>
            <Property name="Input" function="Input" />
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>
          A point of the plane.
        </Documentation>
      </DoubleVectorProperty>
      <DoubleVectorProperty name="Normal" command="SetNormal"
        number_of_elements="3" default_values="0 0 1" animateable="1">
        <DoubleRangeDomain name="range" />
        <Documentation>
          The normal of the plane. Its length does not matter.
        </Documentation>
      </DoubleVectorProperty>
      <PropertyGroup label="Plane" panel_widget="InteractivePlane">
        <Property name="Origin" function="Origin" />
        <Property name="Normal" function="Normal" />
        <Property name="Input" function="Input" />
      </PropertyGroup>
      <!-- include Arrays -->
      <!-- include Missing -->
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <MFANeedsVolume />
        <RepresentationType view="RenderView" type="MFA Field" />
      </Hints>
    </SourceProxy>

    <SourceProxy name="MFASample" label="MFA Sample" class="vtkMFASample">
      <Documentation long_help="Samples a B-spline model on a grid.">
        Evaluates every field of a model on a grid, for display, Contour or TTK. The output is
        image data where the model allows that. Masked points get NaN, and are blanked.
      </Documentation>
      <!-- include Input -->
      <!-- include Smoothing -->
      <!-- include Metric -->
      <!-- include Domain -->
      <IntVectorProperty name="SamplingRatio" command="SetSamplingRatio"
        number_of_elements="1" default_values="4">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          The number of samples for each span, along each axis.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Gradient" command="SetGradient"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Adds the exact gradient of each field, as NAME_Gradient.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SquaredGradientMagnitude" command="SetSquaredGradientMagnitude"
        number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Adds NAME_SquaredGradientMagnitude for each field. Its Jacobi set with the field is the
          ridge-valley graph.
        </Documentation>
      </IntVectorProperty>
      <!-- include Threads -->
      <Hints>
        <ShowInMenu category="MFA" />
        <RepresentationType view="RenderView" type="Surface" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
