// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {ERC721} from "solady/src/tokens/ERC721.sol";

contract Nft is ERC721 {
    error NotOwner();

    address private immutable minter = msg.sender;

    function name() public pure override returns (string memory) {
        return "Nft";
    }

    function symbol() public pure override returns (string memory) {
        return "NFT";
    }

    function tokenURI(uint256) public pure override returns (string memory) {
        return "";
    }

    function mint(address to, uint256 id) external {
        require(msg.sender == minter, NotOwner());
        _mint(to, id);
    }
}
