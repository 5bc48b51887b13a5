<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE arcloom SYSTEM "arcloom.dtd">
<arcloom version="1">
  <sentence text="Anna said that she would &lt;call&gt; &quot;later&quot; &amp; left." space_after="&#10;&#10;" stage="rules" starts_document="true" starts_paragraph="true">
    <word id="1" form="Anna" start="0" end="4" function="nsubj&gt;" boundary="@@">
      <reading lemma="Anna" category="PROPN" tags="Number=Sing female" xpos="NNP"/>
    </word>
    <word id="2" form="said" start="5" end="9" function="root" boundary="@">
      <reading lemma="say" category="VERB" tags="Mood=Ind Number=Sing Person=3 Tense=Past VerbForm=Fin clausal speech" xpos="VBD"/>
    </word>
    <word id="3" form="that" start="10" end="14" function="mark&gt;" boundary="@/">
      <reading lemma="that" category="SCONJ" xpos="IN"/>
    </word>
    <word id="4" form="she" start="15" end="18" function="nsubj&gt;" boundary="@">
      <reading lemma="she" category="PRON" tags="Case=Nom Gender=Fem Number=Sing Person=3 PronType=Prs" xpos="PRP"/>
    </word>
    <word id="5" form="would" start="19" end="24" function="&lt;ccomp" boundary="@">
      <reading lemma="would" category="AUX" tags="VerbForm=Fin" xpos="MD"/>
    </word>
    <word id="6" form="&lt;" start="25" end="26" function="punct&gt;/VERB" boundary="@">
      <reading lemma="&lt;" category="PUNCT" xpos="-LRB-"/>
    </word>
    <word id="7" form="call" start="26" end="30" function="&lt;ccomp" boundary="@">
      <reading lemma="call" category="VERB" tags="VerbForm=Inf resultative" weight="0.01" xpos="VB"/>
    </word>
    <word id="8" form="&gt;" start="30" end="31" function="&lt;punct/Nominal" boundary="@">
      <reading lemma="&gt;" category="PUNCT" xpos="-RRB-"/>
    </word>
    <word id="9" form="&quot;" start="32" end="33" function="punct&gt;" boundary="@">
      <reading lemma="&quot;" category="PUNCT" xpos="``"/>
    </word>
    <word id="10" form="later" start="33" end="38" function="&lt;advmod/VERB" boundary="@">
      <reading lemma="late" category="ADV" tags="Degree=Cmp" weight="0.01" xpos="RBR"/>
    </word>
    <word id="11" form="&quot;" start="38" end="39" function="&lt;punct/VERB" boundary="@">
      <reading lemma="&quot;" category="PUNCT" xpos="``"/>
    </word>
    <word id="12" form="&amp;" start="40" end="41" function="cc&gt;" boundary="@">
      <reading lemma="&amp;" category="CCONJ" xpos="CC"/>
    </word>
    <word id="13" form="left" start="42" end="46" function="&lt;conj/VERB" boundary="@">
      <reading lemma="leave" category="VERB" tags="Tense=Past VerbForm=Part Voice=Pass ditrans resultative" weight="0.79" xpos="VBN"/>
    </word>
    <word id="14" form="." start="46" end="47" function="&lt;punct/VERB" boundary="@">
      <reading lemma="." category="PUNCT" xpos="."/>
    </word>
    <phrase id="1-14" category="S" children="1-2 3 4 5 6 7-7 8 9 10 11 12-13 14"/>
    <phrase id="1-2" category="CORE" children="1-1 2-2" head="2">
      <variable name="head" words="2"/>
      <rule name="clause-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="11"/>
    </phrase>
    <phrase id="1-1" category="NP" children="1" head="1">
      <variable name="head" words="1"/>
      <rule name="noun-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="16"/>
    </phrase>
    <phrase id="2-2" category="VG" children="2" head="2">
      <variable name="head" words="2"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <phrase id="7-7" category="VG" children="7" head="7">
      <variable name="head" words="7"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <phrase id="12-13" category="CORE" children="12 13-13" head="13">
      <variable name="head" words="13"/>
      <rule name="conjoined-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="17"/>
    </phrase>
    <phrase id="13-13" category="VG" children="13" head="13">
      <variable name="head" words="13"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <relation name="nsubj" args="2 1">
      <rule name="clause-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="11"/>
      <support>
        <match name="head" node="2"/>
        <match name="nsubj" node="1"/>
        <match name="phrase" node="1-2"/>
      </support>
    </relation>
    <relation name="cc" args="13 12">
      <rule name="conjoined-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="17"/>
      <support>
        <match name="head" node="13"/>
        <match name="cc" node="12"/>
        <match name="phrase" node="12-13"/>
      </support>
    </relation>
    <relation name="root" args="2">
      <rule name="main-clause" stage="rules" file="grammars/en/rules/predicates.rules" line="3"/>
      <support>
        <match name="#1" node="2"/>
      </support>
    </relation>
    <relation name="mark" args="5 3">
      <rule name="subordinator" stage="rules" file="grammars/en/rules/predicates.rules" line="38"/>
      <support>
        <match name="#1" node="5"/>
        <match name="#2" node="3"/>
      </support>
    </relation>
    <relation name="nsubj" args="5 4">
      <rule name="plain-subject" stage="rules" file="grammars/en/rules/subjects.rules" line="4"/>
      <support>
        <match name="#1" node="5"/>
        <match name="#2" node="4"/>
      </support>
    </relation>
    <relation name="advmod" args="7 10">
      <rule name="adverb-after" stage="rules" file="grammars/en/rules/modifiers.rules" line="27"/>
      <support>
        <match name="#1" node="7"/>
        <match name="#2" node="10"/>
      </support>
    </relation>
    <relation name="ccomp" args="2 5">
      <rule name="complement-clause" stage="rules" file="grammars/en/rules/clauses.rules" line="20"/>
      <support>
        <match name="#1" node="2"/>
        <match name="#2" node="5"/>
      </support>
    </relation>
    <relation name="ccomp" args="2 7">
      <rule name="complement-clause" stage="rules" file="grammars/en/rules/clauses.rules" line="20"/>
      <support>
        <match name="#1" node="2"/>
        <match name="#2" node="7"/>
      </support>
    </relation>
    <relation name="conj" args="2 13">
      <rule name="conjoined-clause" stage="rules" file="grammars/en/rules/coordination.rules" line="14"/>
      <support>
        <match name="#1" node="2"/>
        <match name="#2" node="13"/>
      </support>
    </relation>
    <relation name="punct" args="7 6">
      <rule name="brackets" stage="rules" file="grammars/en/rules/punctuation.rules" line="7"/>
      <support>
        <match name="#1" node="7"/>
        <match name="#2" node="6"/>
        <match name="#3" node="8"/>
      </support>
    </relation>
    <relation name="punct" args="7 8">
      <rule name="brackets" stage="rules" file="grammars/en/rules/punctuation.rules" line="7"/>
      <support>
        <match name="#1" node="7"/>
        <match name="#2" node="6"/>
        <match name="#3" node="8"/>
      </support>
    </relation>
    <relation name="punct" args="10 9">
      <rule name="quotation" stage="rules" file="grammars/en/rules/punctuation.rules" line="11"/>
      <support>
        <match name="#1" node="10"/>
        <match name="#2" node="9"/>
        <match name="#3" node="11"/>
      </support>
    </relation>
    <relation name="punct" args="10 11">
      <rule name="quotation" stage="rules" file="grammars/en/rules/punctuation.rules" line="11"/>
      <support>
        <match name="#1" node="10"/>
        <match name="#2" node="9"/>
        <match name="#3" node="11"/>
      </support>
    </relation>
    <relation name="punct" args="2 14">
      <rule name="final-stop" stage="rules" file="grammars/en/rules/punctuation.rules" line="15"/>
      <support relations="3">
        <match name="#1" node="2"/>
        <match name="#2" node="14"/>
      </support>
    </relation>
    <relation name="nsubj" args="13 1" layer="enhanced">
      <feature name="pass" value="+"/>
      <rule name="shared-passive-subject" stage="rules" file="grammars/en/rules/deep.rules" line="69"/>
      <support relations="9 1">
        <match name="#2" node="13"/>
        <match name="#3" node="1"/>
        <match name="#1" node="2"/>
      </support>
    </relation>
    <relation name="coref" args="4 1" layer="extra">
      <rule name="person-candidate" stage="rules" file="grammars/en/rules/coreference.rules" line="16"/>
      <support relations="1">
        <match name="#1" node="4"/>
        <match name="#2" node="1"/>
      </support>
    </relation>
  </sentence>
  <sentence text="The dog that barked didn't want to leave." start="49" space_after="&#10;" stage="rules" starts_paragraph="true">
    <word id="1" form="The" start="49" end="52" function="det&gt;" boundary="@@">
      <reading lemma="the" category="DET" tags="Definite=Def PronType=Art" xpos="DT"/>
    </word>
    <word id="2" form="dog" start="53" end="56" function="nsubj&gt;" boundary="@">
      <reading lemma="dog" category="NOUN" tags="Number=Sing" xpos="NN"/>
    </word>
    <word id="3" form="that" start="57" end="61" function="nsubj&gt;" boundary="@&lt;">
      <reading lemma="that" category="PRON" tags="PronType=Rel" xpos="WDT"/>
    </word>
    <word id="4" form="barked" start="62" end="68" function="&lt;acl-relcl/NOUN" boundary="@">
      <reading lemma="bark" category="VERB" tags="Mood=Ind Number=Plur Person=3 Tense=Past VerbForm=Fin intrans" weight="0.16" xpos="VBD"/>
    </word>
    <word id="5" form="did" start="69" end="75" function="aux&gt;" boundary="@&gt;">
      <reading lemma="do" category="AUX" tags="Mood=Ind Number=Sing Person=3 Tense=Past VerbForm=Fin" weight="0.33" xpos="VBD"/>
    </word>
    <word id="6" form="n't" start="69" end="75" function="advmod&gt;/VERB" boundary="@">
      <reading lemma="not" category="PART" tags="Polarity=Neg" xpos="RB"/>
    </word>
    <word id="7" form="want" start="76" end="80" function="root" boundary="@">
      <reading lemma="want" category="VERB" tags="VerbForm=Inf control object-control trans" xpos="VB"/>
    </word>
    <word id="8" form="to" start="81" end="83" function="mark&gt;" boundary="@">
      <reading lemma="to" category="PART" xpos="TO"/>
    </word>
    <word id="9" form="leave" start="84" end="89" function="&lt;xcomp" boundary="@">
      <reading lemma="leave" category="VERB" tags="VerbForm=Inf ditrans resultative" xpos="VB"/>
    </word>
    <word id="10" form="." start="89" end="90" function="&lt;punct/VERB" boundary="@">
      <reading lemma="." category="PUNCT" xpos="."/>
    </word>
    <token form="didn't" first="5" last="6"/>
    <phrase id="1-10" category="S" children="1-2 3-4 5-7 8-9 10"/>
    <phrase id="1-2" category="NP" children="1 2" head="2">
      <variable name="head" words="2"/>
      <rule name="noun-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="16"/>
    </phrase>
    <phrase id="3-4" category="CORE" children="3 4-4" head="4">
      <variable name="head" words="4"/>
      <rule name="clause-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="11"/>
    </phrase>
    <phrase id="4-4" category="VG" children="4" head="4">
      <variable name="head" words="4"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <phrase id="5-7" category="VG" children="5 6 7" head="7">
      <variable name="head" words="7"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <phrase id="8-9" category="VG" children="8 9" head="9">
      <variable name="head" words="9"/>
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
    </phrase>
    <relation name="det" args="2 1">
      <rule name="noun-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="16"/>
      <support>
        <match name="head" node="2"/>
        <match name="det" node="1"/>
        <match name="phrase" node="1-2"/>
      </support>
    </relation>
    <relation name="aux" args="7 5">
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
      <support>
        <match name="head" node="7"/>
        <match name="aux" node="5"/>
        <match name="phrase" node="5-7"/>
      </support>
    </relation>
    <relation name="advmod" args="7 6">
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
      <support>
        <match name="head" node="7"/>
        <match name="advmod" node="6"/>
        <match name="phrase" node="5-7"/>
      </support>
    </relation>
    <relation name="mark" args="9 8">
      <rule name="verb-group" stage="phrases" file="grammars/en/phrases/groups.phrases" line="21"/>
      <support>
        <match name="head" node="9"/>
        <match name="mark" node="8"/>
        <match name="phrase" node="8-9"/>
      </support>
    </relation>
    <relation name="nsubj" args="4 3">
      <rule name="clause-core" stage="phrases" file="grammars/en/phrases/clauses.phrases" line="11"/>
      <support>
        <match name="head" node="4"/>
        <match name="nsubj" node="3"/>
        <match name="phrase" node="3-4"/>
      </support>
    </relation>
    <relation name="root" args="7">
      <rule name="main-clause" stage="rules" file="grammars/en/rules/predicates.rules" line="3"/>
      <support>
        <match name="#1" node="7"/>
      </support>
    </relation>
    <relation name="nsubj" args="7 2">
      <rule name="distant-subject" stage="rules" file="grammars/en/rules/subjects.rules" line="10"/>
      <support>
        <match name="#1" node="7"/>
        <match name="#2" node="2"/>
      </support>
    </relation>
    <relation name="xcomp" args="7 9">
      <rule name="open-complement" stage="rules" file="grammars/en/rules/complements.rules" line="10"/>
      <support>
        <match name="#1" node="7"/>
        <match name="#2" node="9"/>
      </support>
    </relation>
    <relation name="acl" args="2 4">
      <feature name="relcl" value="+"/>
      <rule name="relative-clause" stage="rules" file="grammars/en/rules/clauses.rules" line="15"/>
      <support>
        <match name="#1" node="2"/>
        <match name="#2" node="4"/>
      </support>
    </relation>
    <relation name="punct" args="7 10">
      <rule name="final-stop" stage="rules" file="grammars/en/rules/punctuation.rules" line="15"/>
      <support relations="6">
        <match name="#1" node="7"/>
        <match name="#2" node="10"/>
      </support>
    </relation>
    <relation name="ref" args="2 3" layer="enhanced">
      <rule name="relative-pronoun" stage="rules" file="grammars/en/rules/deep.rules" line="29"/>
      <support relations="9">
        <match name="#1" node="2"/>
        <match name="#3" node="3"/>
        <match name="#2" node="4"/>
      </support>
    </relation>
    <relation name="nsubj" args="4 2" layer="enhanced">
      <rule name="relative-subject" stage="rules" file="grammars/en/rules/deep.rules" line="33"/>
      <support relations="11 5">
        <match name="#2" node="4"/>
        <match name="#1" node="2"/>
        <match name="#3" node="3"/>
      </support>
    </relation>
    <relation name="nsubj" args="9 2" layer="enhanced">
      <feature name="xsubj" value="+"/>
      <rule name="subject-control" stage="rules" file="grammars/en/rules/deep.rules" line="73"/>
      <support relations="8 7">
        <match name="#2" node="9"/>
        <match name="#3" node="2"/>
        <match name="#1" node="7"/>
      </support>
    </relation>
  </sentence>
</arcloom>
