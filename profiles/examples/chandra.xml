<!--
  Leads Chandra's legacy observation identifiers to their DOIs:
  ADS/Sa.CXO#obs/927 and ADS/Sa.CXO#Obs/00927 both become 10.25574/00927.

  The Chandra Data Archive did not write this profile. Put your own address in
  <email>, and add it with: datagate admin add chandra.xml
-->
<datacenter>
  <id>chandra-dois</id>
  <name>Chandra observations, by DOI</name>
  <description>Observations of the Chandra X-ray Observatory, found through the DOIs that replace their ADS identifiers.</description>
  <maintainer>The gateway's operator</maintainer>
  <email>operator@gateway.example</email>
  <rule facility="Sa.CXO" match="(?i)obs/0*(\d+)" doi="10.25574/{1:05}"/>
  <example>ADS/Sa.CXO#obs/07280</example>
</datacenter>
