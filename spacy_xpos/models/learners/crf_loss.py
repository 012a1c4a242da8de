"""The loss and gradient of the partially observed CRF (Täckström et al. 2013, section 3.2).

K is the number of tags, and W is K padded for SIMD. `numerics.lattice` defines nodes, edges and
their flow, `features.matrix` explains the feature matrix and its rows, and `parameters` gives the
layout of theta.
"""

import numpy as np
from scipy import sparse

from ...runtime.compiling import no_alloc_kernel
from ...runtime.simd import LANES, exp, largest, load, padded, store, zeros
from ...runtime.threads import in_parallel, split_work
from ..features.templates import ROLES
from ..numerics.lattice import edge_counts, edge_tables, sum_paths
from ..numerics.sparse import RowBlocks
from .parameters import rough_curvature, split_weights

# Scores are clipped, so that float32 can hold the product of a few potentials.
_MIN_NODE_SCORE = -30.0  # relative to the best score of the same token
_MAX_TRANSITION_SCORE = 20.0  # in absolute value
# Subtracted from the score of a tag outside the search space, so that it is not its token's best.
_EXCLUSION_PENALTY = 1e4
# With fewer allowed tags for each token than this, on average, training is nearly supervised.
_SUPERVISED_AMBIGUITY = 1.1


class CrfLoss:
    """Equation 2 of the paper, negated, as a function from theta to the loss and its gradient.

        loss = l2 * |theta|^2 - sum_s emphasis[s] * log sum_y p(y | x) prod_t supervision[t, y_t]

    Here s is a sentence, x is its words, and y is a path through its tags. In the paper, the
    supervision is 1 inside the constrained lattice and 0 outside it, and the emphasis is 1. Other
    weights are our extension.

    A sentence's term is log Z of the model, minus log Z of the model times the supervision. So its
    gradient is the expected feature counts under the first, minus those under the second.

    An instance reuses its buffers, so only one thread may call it at a time.

    Args:
        token_rows: [tokens, ROLES]. A token's scores are the sum of these rows of
            `feature_matrix @ weights`.
        feature_matrix: [rows, features].
        offsets: [sentences + 1], where each sentence starts.
        supervision: [tokens, K], the weight of each node. Theta must have the same dtype.
        l2: The paper's gamma.
        search_space: bool [tokens, K], the paper's Y(x). p(y | x) is normalized over the paths
            that stay within it. The default is all paths.
        emphasis: [sentences], how many times each sentence counts. The default is once.
    """

    def __init__(
        self,
        token_rows: np.ndarray,
        feature_matrix: sparse.csr_array,
        offsets: np.ndarray,
        supervision: np.ndarray,
        l2: float,
        search_space: np.ndarray | None = None,
        emphasis: np.ndarray | None = None,
    ) -> None:
        dtype = supervision.dtype
        row_count = feature_matrix.shape[0]
        self.tags = supervision.shape[1]
        self.token_rows = token_rows.astype(np.int32)
        self.offsets = offsets
        self.l2 = l2
        self.supervision = padded(supervision)
        self.width = self.supervision.shape[1]
        all_tags = np.ones((1, self.tags), dtype)  # one row, which serves for every token
        self.search_space = padded(all_tags if search_space is None else search_space.astype(dtype))
        self.emphasis = np.ones(len(offsets) - 1) if emphasis is None else emphasis.astype(float)
        self.max_length = np.diff(offsets).max(initial=0)
        self.chunks = split_work(offsets)

        self.feature_matrix = RowBlocks(feature_matrix)
        self.feature_matrix_transposed = RowBlocks(feature_matrix.T)
        self.rows_by_tokens = RowBlocks(_tokens_by_rows(self.token_rows, row_count).T)
        self.squared_features = feature_matrix.power(2)

        # In each call, this holds first the scores of the rows and then the gradient in those.
        self.row_buffer = np.empty((row_count, self.width), dtype)
        self.token_gradient = np.empty_like(self.supervision)

    def curvature(self) -> np.ndarray:
        """Return a rough diagonal of the Hessian, laid out like theta, for `lbfgs.minimize`."""
        uses = count_row_uses(self.token_rows, self.offsets, self.emphasis, len(self.row_buffer))
        diagonal = rough_curvature(
            feature_uses=self.squared_features.T @ uses,
            tokens=uses.sum() / ROLES,
            states=self.tags,
            width=self.width,
            l2=self.l2,
        )
        allowed_nodes = np.count_nonzero(self.supervision)
        if self.l2 and allowed_nodes < _SUPERVISED_AMBIGUITY * len(self.supervision):
            # The model soon becomes certain of most tokens, and those add no curvature. So take
            # the geometric mean of the estimate and the curvature of the penalty alone.
            diagonal = np.sqrt(2 * self.l2 * diagonal)
        return diagonal.astype(self.supervision.dtype)

    def unpack(self, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return views of theta as weights [features, K] and transitions [K + 1, K + 1]."""
        weights, transitions = split_weights(theta, self.tags, self.width)
        return weights[:, : self.tags], transitions

    def __call__(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """Return the loss, and its gradient laid out like theta."""
        weights, transitions = split_weights(theta, self.tags, self.width)
        gradient = np.empty_like(theta)
        weight_gradient, transition_gradient = split_weights(gradient, self.tags, self.width)
        edges = np.exp(np.clip(transitions, -_MAX_TRANSITION_SCORE, _MAX_TRANSITION_SCORE))

        # Forward: from the weights to the scores of the rows, and on to the loss.
        self.feature_matrix.multiply_all(weights, self.row_buffer)
        data_loss, flow = self._sum_sentences(edges)

        # Backward: from the gradient in the tokens' scores to the rows, and on to the weights.
        self.rows_by_tokens.multiply_all(self.token_gradient, self.row_buffer)

        def finish_block(block: tuple[int, int]) -> float:
            self.feature_matrix_transposed.multiply(block, self.row_buffer, weight_gradient)
            features = slice(*block)
            return _penalize(weights[features].ravel(), weight_gradient[features].ravel(), self.l2)

        penalties = in_parallel(finish_block, self.feature_matrix_transposed.blocks)
        transition_gradient[:] = edge_counts(flow, edges)
        penalties.append(_penalize(transitions.ravel(), transition_gradient.ravel(), self.l2))
        return data_loss + sum(penalties), gradient

    def _sum_sentences(self, edges: np.ndarray) -> tuple[float, np.ndarray]:
        """Run `_sentence_losses` on all cores, and return the total loss and flow [K + 2, W].

        This reads the scores in `row_buffer`, and fills `token_gradient`.
        """
        outgoing, incoming = edge_tables(edges)

        def sum_chunk(chunk: tuple[int, int]) -> tuple[float, np.ndarray]:
            flow = np.zeros_like(outgoing)
            nodes, alpha, ahead = np.empty((3, self.max_length, self.width), edges.dtype)
            loss = _sentence_losses(
                first_sentence=chunk[0],
                end_sentence=chunk[1],
                offsets=self.offsets,
                emphasis=self.emphasis,
                token_rows=self.token_rows,
                supervision=self.supervision,
                search_space=self.search_space,
                row_scores=self.row_buffer,
                outgoing=outgoing,
                incoming=incoming,
                token_gradient=self.token_gradient,
                flow=flow,
                nodes=nodes,
                alpha=alpha,
                ahead=ahead,
            )
            return loss, flow

        results = in_parallel(sum_chunk, self.chunks)
        return sum(loss for loss, _ in results), np.sum([flow for _, flow in results], axis=0)


def count_row_uses(
    token_rows: np.ndarray, offsets: np.ndarray, emphasis: np.ndarray, row_count: int
) -> np.ndarray:
    """Count how often each row of the feature matrix occurs in `token_rows` [tokens, ROLES].

    A use in sentence s counts `emphasis[s]` times. The result is float64 [row_count].
    """
    weights = np.repeat(emphasis, np.diff(offsets) * ROLES)
    return np.bincount(token_rows.ravel(), weights, minlength=row_count)


def _tokens_by_rows(token_rows: np.ndarray, row_count: int) -> sparse.csr_array:
    """Return a matrix [tokens, rows] with a 1 for each of a token's rows."""
    tokens, roles = token_rows.shape
    ones = np.ones(token_rows.size, np.float32)
    offsets = np.arange(0, token_rows.size + 1, roles)
    return sparse.csr_array((ones, token_rows.ravel(), offsets), shape=(tokens, row_count))


@no_alloc_kernel
def _penalize(weights: np.ndarray, gradient: np.ndarray, l2: float) -> float:
    """Return `l2 * |weights|^2`, and add its derivative to `gradient`. Both arrays are flat."""
    squares = 0.0
    slope = weights.dtype.type(2 * l2)
    for i in range(len(weights)):
        squares += np.float64(weights[i] * weights[i])
        gradient[i] += slope * weights[i]
    return l2 * squares


@no_alloc_kernel
def _sentence_losses(
    first_sentence: int,
    end_sentence: int,
    offsets: np.ndarray,
    emphasis: np.ndarray,
    token_rows: np.ndarray,
    supervision: np.ndarray,
    search_space: np.ndarray,
    row_scores: np.ndarray,
    outgoing: np.ndarray,
    incoming: np.ndarray,
    token_gradient: np.ndarray,
    flow: np.ndarray,
    nodes: np.ndarray,
    alpha: np.ndarray,
    ahead: np.ndarray,
) -> float:
    """Return the loss of a range of sentences, without the penalty, and compute its gradient.

        nodes[t] = search_space[t] * exp(sum_role row_scores[token_rows[t, role]])
        loss += emphasis * (log Z(nodes) - log Z(nodes * supervision))

    Each token's nodes are scaled to a maximum of 1. The factor cancels between the two terms.

    Args:
        first_sentence, end_sentence: The range, whose end is excluded.
        offsets: [sentences + 1].
        emphasis: [sentences].
        token_rows: [tokens, ROLES].
        supervision: [tokens, W].
        search_space: [tokens, W] of ones and zeros, or [1, W] if all tokens have the same.
        row_scores: [rows, W].
        outgoing, incoming: [K + 2, W], from `edge_tables`.
        token_gradient: [tokens, W]. These sentences' rows are overwritten with the gradient in
            their scores: the marginals under the model, minus those under the supervision.
        flow: [K + 2, W]. The same difference for the flow of the edges is added to it.
        nodes, alpha, ahead: [longest sentence, W], scratch.
    """
    loss = 0.0
    width = nodes.shape[1]
    for sentence in range(first_sentence, end_sentence):
        start, length = offsets[sentence], offsets[sentence + 1] - offsets[sentence]
        for t in range(length):
            token = start + t
            best_score = -np.inf
            space_row = token if len(search_space) > 1 else 0
            for c in range(0, width, LANES):
                scores = (load(search_space, space_row, c) - 1) * _EXCLUSION_PENALTY
                for role in range(token_rows.shape[1]):
                    scores += load(row_scores, token_rows[token, role], c)
                store(nodes, t, c, scores)
                best_score = max(best_score, largest(scores))
            for c in range(0, width, LANES):
                potentials = exp(max(load(nodes, t, c) - best_score, _MIN_NODE_SCORE))
                store(nodes, t, c, potentials * load(search_space, space_row, c))
                store(token_gradient, token, c, zeros(token_gradient))

        # The two passes add their marginals and flow to the same arrays, with opposite signs.
        gradient = token_gradient[start:]
        weight = emphasis[sentence]
        loss += weight * sum_paths(
            length, weight, nodes, outgoing, incoming, gradient, flow, alpha, ahead
        )
        for t in range(length):
            for c in range(0, width, LANES):
                store(nodes, t, c, load(nodes, t, c) * load(supervision, start + t, c))
        loss -= weight * sum_paths(
            length, -weight, nodes, outgoing, incoming, gradient, flow, alpha, ahead
        )
    return loss
