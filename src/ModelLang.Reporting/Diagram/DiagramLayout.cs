using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using ModelLang.Reporting.Drawing;

namespace ModelLang.Reporting.Diagram;

/// <summary>Places a graph's boxes in layers from left to right. Each part's user data is what it shows.</summary>
internal static class DiagramLayout
{
    public const double NameSize = 15, LabelSize = 12;

    private const double BoxHeight = 34, Outside = 5;

    public static GeometryGraph Of(StateGraph graph)
    {
        var layout = new GeometryGraph { Margins = 10 };
        Node Add(string? name)
        {
            ICurve shape = name is null
                ? CurveFactory.CreateCircle(Outside / 2, default(Point))
                : CurveFactory.CreateRectangle(Math.Max(WidthOf(name, NameSize) + 22, 44), BoxHeight, default);
            layout.Nodes.Add(new Node(shape, name));
            return layout.Nodes[^1];
        }

        Dictionary<string, Node> boxes = graph.Nodes.ToDictionary(name => name, Add);
        foreach (Link link in graph.Links)
        {
            var edge =
                new Edge(link.From is null ? Add(null) : boxes[link.From], link.To is null ? Add(null) : boxes[link.To])
                {
                    UserData = link,
                    Weight = link.From is null || link.To is null ? 1 : 4,
                };
            edge.EdgeGeometry.TargetArrowhead = new Arrowhead { Length = 9 };
            edge.Label = link.Label.Length == 0 ? null
                : new Label(WidthOf(link.Label, LabelSize) + 6, LabelSize + 5, edge);
            layout.Edges.Add(edge);
        }

        var settings = new SugiyamaLayoutSettings
        {
            Transformation = PlaneTransformation.Rotation(Math.PI / 2),
            NodeSeparation = 18,
            LayerSeparation = 30,
            MinNodeHeight = Outside,
            MinNodeWidth = Outside,
        };
        new LayeredLayout(layout, settings).Run();
        layout.UpdateBoundingBox();
        return layout;
    }

    private static double WidthOf(string text, double size) =>
        new MeasuringCanvas().MeasureText(text, "", size, 400).Width;
}
