<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>
<!-- Made up, to hold against disputed.csv. -->
<calls count="2">
  <call number="061222333" duration="30" date="1780504160000" type="2" />
  <call number="+38763111222" duration="60" date="1781244862000" type="2" />
</calls>
