<!-- The names and colours of classes, for both plugins and for the plots of the Python package.
     Each colour stands out from the blue, grey and red of the default map. Lines are dark and points
     light, so that they differ under colour blindness too. -->
<ServerManagerConfiguration>
  <ProxyGroup name="mfa">
    <Proxy name="Classes">
      <Hints>
        <Array name="RidgeValleyClass">
          <Class value="0" text="ridge" colour="0.8 0 0.65" />
          <Class value="1" text="valley" colour="0 0 0" />
          <Class value="2" text="pseudo-ridge" colour="0.55 0.33 0" />
          <Class value="3" text="pseudo-valley" colour="0 0.5 0.15" />
        </Array>
        <Array name="JacobiClass">
          <Class value="0" text="minimum of f" colour="0 0 0" />
          <Class value="1" text="maximum of f" colour="0.8 0 0.65" />
        </Array>
        <Array name="SeparatrixType">
          <Class value="0" text="descending" colour="0 0 0" />
          <Class value="1" text="ascending" colour="0.8 0 0.65" />
        </Array>
        <Array name="PairType">
          <Class value="0" text="minimum" colour="0 0.6 0.6" />
          <Class value="1" text="maximum" colour="0.8 0 0.65" />
          <Class value="2" text="range" colour="0 0 0" />
          <Class value="3" text="diagonal, threshold" colour="0.45 0.45 0.45" />
        </Array>
        <Array name="Alignment">
          <Class value="1" text="parallel" colour="0 0 0" />
          <Class value="-1" text="opposed" colour="0.8 0 0.65" />
        </Array>
        <Array name="MorseIndex">
          <Class value="0" text="minimum" colour="0 0.85 0.95" />
          <Class value="1" text="1-saddle" colour="0.45 0.9 0" />
          <Class value="2" text="2-saddle" colour="1 0.95 0.2" />
          <Class value="3" text="maximum" colour="1 0.55 0" />
          <Class value="-1" text="degenerate" colour="0.6 0.4 1" />
        </Array>
        <Array name="NodeType">
          <Class value="0" text="regular" colour="0.45 0.45 0.45" />
          <Class value="1" text="minimum" colour="0 0.85 0.95" />
          <Class value="2" text="saddle" colour="0.45 0.9 0" />
          <Class value="3" text="maximum" colour="1 0.55 0" />
          <Class value="4" text="degenerate" colour="0.6 0.4 1" />
          <Class value="5" text="class change" colour="0 0.6 0.6" />
          <Class value="6" text="end" colour="1 0.6 0.75" />
          <Class value="7" text="junction" colour="1 0.1 0.1" />
        </Array>
        <!-- Brewer's Set3, which repeats. Eleven colours suit ids that come in steps of two. -->
        <Array name="Basins">
          <Class value="0" text="" colour="0.55 0.83 0.78" />
          <Class value="1" text="" colour="1 1 0.7" />
          <Class value="2" text="" colour="0.75 0.73 0.85" />
          <Class value="3" text="" colour="0.98 0.5 0.45" />
          <Class value="4" text="" colour="0.5 0.69 0.83" />
          <Class value="5" text="" colour="0.99 0.71 0.38" />
          <Class value="6" text="" colour="0.7 0.87 0.41" />
          <Class value="7" text="" colour="0.99 0.8 0.9" />
          <Class value="8" text="" colour="0.85 0.85 0.85" />
          <Class value="9" text="" colour="0.74 0.5 0.74" />
          <Class value="10" text="" colour="0.8 0.92 0.77" />
        </Array>
        <!-- These repeat too. The most prominent track has the first. -->
        <Array name="Tracks">
          <Class value="0" text="" colour="0 0 0" />
          <Class value="1" text="" colour="0.8 0 0.65" />
          <Class value="2" text="" colour="0 0.55 0.15" />
          <Class value="3" text="" colour="1 0.55 0" />
          <Class value="4" text="" colour="0.45 0.15 0.75" />
          <Class value="5" text="" colour="0.55 0.33 0" />
          <Class value="6" text="" colour="0 0.7 0.7" />
          <Class value="7" text="" colour="0.95 0.85 0" />
          <Class value="8" text="" colour="0.45 0.8 0" />
          <Class value="9" text="" colour="1 0.45 0.7" />
        </Array>
      </Hints>
    </Proxy>
  </ProxyGroup>
</ServerManagerConfiguration>
