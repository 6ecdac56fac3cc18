<RepresentationType subproxy="MFAFieldRepresentation" text="MFA Field" />
<SubProxy>
  <Proxy name="MFAFieldRepresentation" proxygroup="representations"
    proxyname="MFAFieldRepresentation" />
  <ShareProperties subproxy="SurfaceRepresentation">
    <Exception name="Input" />
    <Exception name="Visibility" />
    <Exception name="Representation" />
  </ShareProperties>
</SubProxy>
