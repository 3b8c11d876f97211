//go:build linux

package main

import (
	"fmt"
	"math"
	"strings"
)

// point is the latency at one rate, in milliseconds.
type point struct{ rate, p50, p99 float64 }

// The picture, and the edges of the axes in it.
const (
	width, height            = 640, 360
	left, right, top, bottom = 70, 590, 40, 305
)

// plot draws rising rates as SVG. Latency is on a logarithmic scale, since it
// spans decades near the peak.
func plot(points []point) string {
	const floor = 0.01 // ms
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range points {
		low, high = min(low, math.Floor(math.Log10(max(p.p50, floor)))), max(high, math.Floor(math.Log10(max(p.p99, floor)))+1)
	}
	most := points[len(points)-1].rate
	x := func(rate float64) float64 { return left + (right-left)*rate/most }
	y := func(ms float64) float64 { return bottom - (bottom-top)*(math.Log10(max(ms, floor))-low)/(high-low) }

	var svg strings.Builder
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	label := func(x, y float64, anchor, text string) {
		draw(`<text x="%.0f" y="%.0f" text-anchor="%s">%s</text>`, x, y, anchor, text)
	}
	draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="13" fill="#333">`, width, height)
	draw(`<rect width="100%%" height="100%%" fill="white"/>`)
	label(left, top-18, "start", "From service request to Initial Context Setup")
	label((left+right)/2, height-12, "middle", "Cycles offered a second")
	for decade := low; decade <= high; decade++ {
		ms := math.Pow(10, decade)
		draw(`<path d="M%d %.0fH%d" stroke="#ddd"/>`, left, y(ms), right)
		label(left-8, y(ms)+4, "end", fmt.Sprintf("%g ms", ms))
	}
	for rate, step := 0.0, roundStep(most); rate <= most; rate += step {
		draw(`<path d="M%.0f %dv5" stroke="#999"/>`, x(rate), bottom)
		label(x(rate), bottom+20, "middle", fmt.Sprintf("%.0f", rate))
	}
	for _, line := range []struct {
		name, colour string
		of           func(point) float64
	}{
		{"p50", "#0072b2", func(p point) float64 { return p.p50 }},
		{"p99", "#d55e00", func(p point) float64 { return p.p99 }},
	} {
		var path strings.Builder
		draw(`<g fill="%s">`, line.colour)
		for _, p := range points {
			fmt.Fprintf(&path, "%.0f,%.0f ", x(p.rate), y(line.of(p)))
			draw(`<circle cx="%.0f" cy="%.0f" r="3"><title>%.2f ms at %.0f</title></circle>`, x(p.rate), y(line.of(p)), line.of(p), p.rate)
		}
		draw(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`, &path, line.colour)
		label(right+8, y(line.of(points[len(points)-1]))+map[string]float64{"p50": 12, "p99": -2}[line.name], "start", line.name)
		draw(`</g>`)
	}
	draw(`</svg>`)
	return svg.String()
}

// roundStep is 1, 2 or 5 times a power of ten, and gives an axis at most eight marks.
func roundStep(most float64) float64 {
	for power := 1.0; ; power *= 10 {
		for _, step := range []float64{power, 2 * power, 5 * power} {
			if most/step < 8 {
				return step
			}
		}
	}
}
