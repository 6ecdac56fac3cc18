<IntVectorProperty name="Periodic" command="SetPeriodic"
  number_of_elements="1" default_values="0">
  <EnumerationDomain name="enum">
    <Entry value="0" text="Automatic" />
    <Entry value="1" text="Off" />
    <Entry value="2" text="U" />
    <Entry value="3" text="V" />
    <Entry value="4" text="Both" />
    <Entry value="5" text="Globe" />
  </EnumerationDomain>
  <Documentation>
    Automatic finds the seams and poles of a grid that closes on itself, such as a globe or an
    O-grid. For flat data, U makes the grid's first axis periodic, and V its second. Globe is for a
    flat map in degrees, and finds its poles too.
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
