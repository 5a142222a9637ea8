Creator "by a text editor"
graph
[
  label "Town [draft]"
  node [ id 0 label "Old Mill" Longitude 19.40 Latitude 51.70 ]
  node [ id 1 label "NA" Longitude 19.45 Latitude 51.75 load NaN ]
  node [ id 2 label "007" Internal 0 ]
  node [ id 3 label "&#321;&#243;d&#378;" Longitude 1.945e+01 Latitude 5165e-02 ]
  # The first two links are parallel, with no "multigraph 1".
  edge [ source 0 target 1 id "e0" ]
  edge [ source 0 target 1 id "e1" ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 0 ]
  edge [ source 1 target 3 ]
  edge [ source 3 target 3 ]
]
