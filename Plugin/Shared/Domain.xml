<IntVectorProperty name="Periodic" command="SetPeriodic"
  number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Automatic" />
    <Entry value="1" text="Off" />
    <Entry value="2" text="U" />
    <Entry value="3" text="V" />
    <Entry value="4" text="Both" />
    <Entry value="5" text="Globe" />
    <Entry value="6" text="All" />
    <Entry value="7" text="W" />
    <Entry value="8" text="UW" />
    <Entry value="9" text="VW" />
  </EnumerationDomain>
  <Documentation>
    Automatic finds the seams and poles of a grid that closes on itself, such as a globe or an
    O-grid. All makes every axis periodic, as in a crystal's unit cell. U, V and W name the grid's
    first, second and third axis, and Both means U and V. Globe is for a flat map in degrees, and
    finds its poles too.
  </Documentation>
</IntVectorProperty>
<IntVectorProperty name="JoinBlocks" command="SetJoinBlocks"
  number_of_elements="1" default_values="1" panel_visibility="advanced">
  <BooleanDomain name="bool" />
  <Documentation>
    Takes blocks that abut or overlap as one domain, whose result is in the place of the first of
    them. Where they are nested, as in AMR, the finest counts.
  </Documentation>
</IntVectorProperty>
