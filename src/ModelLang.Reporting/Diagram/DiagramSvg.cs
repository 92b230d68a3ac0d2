using System.Xml.Linq;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;

namespace ModelLang.Reporting.Diagram;

/// <summary>Draws a state graph as an SVG element.</summary>
internal sealed class DiagramSvg
{
    private const string Ink = "#222", Grey = "#777";
    private const int CurveSteps = 60;

    private readonly StateGraph graph;
    private readonly GeometryGraph layout;

    private DiagramSvg(StateGraph graph) => (this.graph, layout) = (graph, DiagramLayout.Of(graph));

    /// <summary>Whether a person could still follow the picture.</summary>
    public static bool IsLegible(StateGraph graph) => graph.Nodes.Count is > 0 and <= 40 && graph.Links.Count <= 100;

    public static XElement Of(StateGraph graph) => new DiagramSvg(graph).Draw();

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) => new(
        name, attributes.Select(one => new XAttribute(one.Name, one.Value is double x ? Math.Round(x, 1) : one.Value)));

    private XElement Draw()
    {
        (double width, double height) = (Math.Ceiling(layout.Width), Math.Ceiling(layout.Height));
        XElement svg = Shape(
            "svg", ("width", width), ("viewBox", $"0 0 {width} {height}"), ("text-anchor", "middle"), ("fill", Ink));
        svg.Add(layout.Edges.SelectMany(Arrow), layout.Nodes.SelectMany(Box));
        return svg;
    }

    private Point OnPage(Point point) => new(point.X - layout.Left, layout.Top - point.Y);

    private string Path(IEnumerable<Point> points) =>
        string.Join(
            ' ', points.Select(OnPage).Select(point => FormattableString.Invariant($"{point.X:F1},{point.Y:F1}")));

    private XElement Words(string text, Point centre, double size)
    {
        Point at = OnPage(centre);
        XElement words = Shape("text", ("x", at.X), ("y", at.Y + (0.35 * size)), ("font-size", size));
        words.Add(text);
        return words;
    }

    private IEnumerable<XElement> Box(Node node)
    {
        Point corner = OnPage(node.BoundingBox.LeftTop), centre = OnPage(node.Center);
        if (node.UserData is not string name)
        {
            return [Shape(
                "circle", ("cx", centre.X), ("cy", centre.Y), ("r", 2.5), ("fill", "white"), ("stroke", Grey))];
        }

        (string fill, string stroke) = graph.Infected.Contains(name) ? ("#fbe3d1", "#D55E00") : ("#dcecf6", "#0072B2");
        return
        [
            Shape("rect", ("x", corner.X), ("y", corner.Y), ("width", node.Width), ("height", node.Height), ("rx", 4),
                ("fill", fill), ("stroke", stroke)),
            Words(name, node.Center, DiagramLayout.NameSize),
        ];
    }

    private IEnumerable<XElement> Arrow(Edge edge)
    {
        var link = (Link)edge.UserData;
        ICurve curve = edge.Curve;
        string colour = link.IsInfluence ? Grey : Ink;
        IEnumerable<Point> points = Enumerable.Range(0, CurveSteps + 1)
            .Select(step => curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)step / CurveSteps)]);
        Point tip = edge.EdgeGeometry.TargetArrowhead.TipPosition, side = (tip - curve.End).Rotate(Math.PI / 2) * 0.38;
        return
        [
            Shape("polyline", ("points", Path(points)), ("fill", "none"), ("stroke", colour), ("stroke-width", 1.2),
                ("stroke-dasharray", link.IsInfluence ? "4 3" : "none")),
            Shape("polygon", ("points", Path([tip, curve.End + side, curve.End - side])), ("fill", colour)),
            .. edge.Label is null ? [] : new[] { Words(link.Label, edge.Label.Center, DiagramLayout.LabelSize) },
        ];
    }
}
