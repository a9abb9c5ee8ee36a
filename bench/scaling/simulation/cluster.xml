<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- Sixteen nodes of sixteen cores. A core is as fast as the one that runs the simulation. Within a
     node a message goes at the rate of one core copying; between nodes it passes two links. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node" suffix="" radical="0-15" speed="1Gf" core="16"
           bw="12.5GBps" lat="0.75us" loopback_bw="5GBps" loopback_lat="0.5us"/>
</platform>
