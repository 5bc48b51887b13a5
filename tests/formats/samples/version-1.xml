<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE arcloom SYSTEM "arcloom.dtd">
<arcloom version="1">
  <sentence text="é\u0000&lt;\ b" start="2" space_before=" &#10;" space_after="&#10;" stage="rules" starts_document="true" starts_paragraph="true">
    <word id="1" form="é\u0000&lt;\" start="2" end="6" function="é\u0000&lt;\" boundary="@@">
      <reading lemma="é\u0000&lt;\" category="N" tags="pl é\u0000&lt;\" weight="0.25" xpos="NNS" parts="2" source="a&lt;n&gt;+b&lt;n&gt;">
        <function name="subj"/>
        <function name="é\u0000&lt;\" weight="1e-07"/>
      </reading>
      <reading category="V"/>
      <feature name="é\u0000&lt;\" value=""/>
    </word>
    <word id="2" form="b" start="7" end="8">
      <boundary name="@" weight="0.5"/>
      <boundary name="@&lt;" weight="2.0"/>
      <extra name="é\u0000&lt;\" value="é\u0000&lt;\"/>
    </word>
    <token form="é\u0000&lt;\" first="1" last="2">
      <extra name="k" value="é\u0000&lt;\"/>
    </token>
    <phrase id="1-2" category="S" children="1-1.1 2"/>
    <phrase id="1-1.1" category="NP" children="1-1"/>
    <phrase id="1-1" category="é\u0000&lt;\" children="1" head="1">
      <feature name="f" value="+"/>
      <feature name="é\u0000&lt;\" value="é\u0000&lt;\"/>
      <variable name="v" words="1"/>
      <variable name="é\u0000&lt;\" indexed="true">
        <entry key="1" words="2 1"/>
      </variable>
      <variable name="w" indexed="true"/>
      <rule name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
    </phrase>
    <relation name="é\u0000&lt;\" args="1 2" layer="packed">
      <feature name="é\u0000&lt;\" value="+"/>
      <rule name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
      <support relations="2">
        <match name="#1" node="1-1.1"/>
      </support>
    </relation>
    <premise name="old" args="1 2">
      <rule name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
      <support/>
    </premise>
    <lattice states="2">
      <arc source="0" target="1" symbol="é\u0000&lt;\" weight="1.5"/>
      <arc source="0" target="1" symbol="@@"/>
    </lattice>
    <relaxed name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
    <extra name="é\u0000&lt;\" value="é\u0000&lt;\"/>
  </sentence>
  <sentence text="c" start="9" space_after="&#10;" flush="true">
    <word id="1" form="c" start="9" end="10"/>
    <relation name="coref" args="1 -1:1 -1:1-1" layer="extra">
      <rule name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
      <support relations="3">
        <match name="#2" node="-1:2"/>
      </support>
    </relation>
    <relation name="root" args="1"/>
    <premise name="é\u0000&lt;\" args="-1:1 -1:2" layer="packed">
      <feature name="é\u0000&lt;\" value="+"/>
      <rule name="é\u0000&lt;\" stage="rules" file="a.rules" line="3"/>
    </premise>
  </sentence>
  <sentence start="11"/>
</arcloom>
